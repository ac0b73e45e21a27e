cimport cython

from rudrico.core.base cimport primitives
from rudrico.core.base.integers cimport Ints
from rudrico.core.cg cimport keywords, layout
from rudrico.core.cg.classes cimport ReadingClasses
from rudrico.core.cg.cohorts cimport CgReading, Cohort, Window
from rudrico.core.cg.landmarks cimport Landmarks
from rudrico.core.cg.memory cimport TryMemory
from rudrico.core.cg.prefilter cimport Prefilter
from rudrico.core.cg.rules cimport CgRule, CgRules
from rudrico.core.cg.runner cimport RuleRunner

cdef int _MOST_PASSES, _MOST_READINGS, _READINGS_PER_READING, _MOST_COHORTS, _ACTS_PER_COHORT, _LATEST_TIME
cdef int _SETTLED, _REPEAT, _CUT, _ENDLESS, _JUMP, _SWEEP_ENDED

cdef class RuleObserver:
    cdef void acted(self, CgRule rule, Cohort cohort, int effect)
    cdef int missed(self, CgRule rule, Cohort cohort, int cause, Cohort last_seen) except -1

@cython.final
cdef class SectionScheduler:
    cdef CgRules _rules
    cdef ReadingClasses _classes
    cdef RuleRunner runner
    cdef Prefilter _prefilter
    cdef TryMemory _memory  # None for a grammar in which it could not show
    cdef RuleObserver _observer
    cdef list _before_sections, _stages, _after_sections  # see settings.py
    cdef int _most_runs  # of a stage, or 0
    cdef public bint skips  # tests turn this off, to compare with trying every rule on every cohort
    cdef public object meter  # None, or what hears of each attempt: the rule, the seconds, and whether it acted
    cdef int _rule_count, _rule_blocks

    # Sets of rules that stay as they are.
    cdef primitives.Block[::1] _need_choice, _need_difference  # by their flags
    cdef primitives.Block[::1] _on_subreadings  # with any SUB:
    cdef primitives.Block[::1] _only_on_subreadings  # with any but SUB:*
    cdef primitives.Block[::1] _switched_off  # by an option
    cdef primitives.Block[::1] _watched

    # The window at work.
    cdef int _cohort_count  # with `>>>`
    cdef int _first_count  # the same before any rule
    cdef bint _is_unsettled  # a rule has called for another pass, in this one
    cdef int _jump_to  # the source number of a rule
    cdef primitives.Block[::1] _lanes  # for each block of rules, and within it for each cohort: see layout.py
    cdef primitives.Block[::1] _exhausted  # the rules that have been tried everywhere since the last change
    cdef int _time  # goes up with every change, and with every window
    cdef int _edit_time  # when a rule last did more than filter
    cdef Ints _near_times  # for each cohort: when one within NEAR of it last changed
    cdef Ints _release_times  # for each block: when its waiting rules were last released
    cdef primitives.Block[::1] _folded  # scratch: the rules that aim at some reading, and then at all

    # What `run` leaves for its caller.
    cdef Cohort cut_after
    cdef list endless  # while it runs: the rules that have asked for another pass, in this one

    @cython.locals(rule=int, block=int, bit=cython.ulonglong, flags=int, subreading=int, action=int)
    cdef int _sort_rules(self, settings) except -1
    cpdef void watch(self, int rule)
    @cython.locals(outcome=int)
    cdef bint run(self, Window window) except -1
    @cython.locals(outcome=int, passes=int)
    cdef int _run_stage(self, Window window, list stage, int most_runs) except -1
    @cython.locals(outcome=int, first=int, low=int, high=int)
    cdef int _pass(self, Window window, list stage) except -1
    cdef int _first_from(self, int source_number, int low, int high) except -1
    cdef int _lay_out(self, Window window) except -1
    @cython.locals(
        has_subreadings=bint, is_first=bint, is_alone=bint, block=Py_ssize_t, blocks=Py_ssize_t, place=Py_ssize_t,
        stride=Py_ssize_t, aimed=cython.ulonglong, folded=cython.ulonglong[::1], lanes=cython.ulonglong[::1],
    )
    cdef int _aim(self, Cohort cohort, int at) except -1
    @cython.locals(
        since=int, at=int, place=Py_ssize_t, promising=cython.ulonglong, untried=cython.ulonglong,
        waiting=cython.ulonglong, is_changed=bint, is_edited=bint, lanes=cython.ulonglong[::1],
    )
    cdef primitives.Block _promising(self, int block, primitives.Block wanted) except? 0xFFFFFFFFFFFFFFFF
    @cython.locals(outcome=int, block=int, index=int, promising=cython.ulonglong, wanted=cython.ulonglong)
    cdef int _run_rules(self, Window window, int low, int high) except -1
    @cython.locals(outcome=int, latest=int, time=int, start_time=int)
    cdef int _apply(self, CgRule rule, Window window, list only) except -1
    @cython.locals(outcome=int, forgettings=cython.longlong, is_whole_sweep=bint)
    cdef inline int _apply_once(self, CgRule rule, Window window, list only) except -1
    @cython.locals(outcome=int)
    cdef int _try_each(self, CgRule rule, Window window, list[Cohort] cohorts) except -1
    cdef inline bint _is_due(self, Py_ssize_t place, primitives.Block bit) except -1
    @cython.locals(
        block=int, bit=cython.ulonglong, waits=cython.ulonglong, tries_all=bint, outcome=int, at=int, acts=int,
        time=int, place=Py_ssize_t,
    )
    cdef int _sweep(self, CgRule rule, Window window) except -1
    @cython.locals(effect=int, is_watched=bint)
    cdef inline int _try(self, CgRule rule, Window window, Cohort cohort) except -1
    @cython.locals(effect=int)
    cdef int _run_metered(self, CgRule rule, Cohort cohort) except -1
    @cython.locals(most_readings=Py_ssize_t)
    cdef int _follow(self, CgRule rule, Window window, int effect) except -1
    @cython.locals(near=int, at=int)
    cdef int _follow_change(self, Cohort cohort) except -1
    cdef int _steer(self, CgRule rule, Window window, Cohort cohort) except -1
    @cython.locals(outcome=int, latest=int, landmarks=Landmarks, is_on=bint, cohorts_made=cython.longlong)
    cdef int _run_inner_rules(self, CgRule rule, Window window, Cohort cohort) except -1

cdef Py_ssize_t _place_after(Window window, Cohort cohort) except -1
