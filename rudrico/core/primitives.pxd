# The compiled bodies of primitives.py. Each checks its range before it takes a pointer.

from cpython.bytearray cimport PyByteArray_AS_STRING
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from cpython.list cimport PyList_GET_ITEM
from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.math cimport exp, sqrt
from libc.stdint cimport uint64_t
from libc.string cimport memchr, memcmp, memcpy, memmove

cdef extern from *:
    """
    #if defined(__GNUC__)
    #define rudrico_lowest_bit(bits) __builtin_ctzll(bits)
    #define rudrico_prefetch(address) __builtin_prefetch(address)
    #else
    #define rudrico_prefetch(address)
    static int rudrico_lowest_bit(unsigned long long bits) { int n = 0; while (!(bits >> n & 1)) n++; return n; }
    #endif
    """
    int rudrico_lowest_bit(uint64_t bits)
    void rudrico_prefetch(const void* address)


cdef inline int _check(Py_ssize_t start, Py_ssize_t stop, Py_ssize_t size) except -1:
    if not 0 <= start <= stop <= size:
        raise IndexError("range out of bounds")
    return 0


cdef inline const char* _checked(bytes data, Py_ssize_t start, Py_ssize_t stop) except NULL:
    _check(start, stop, len(data))
    return PyBytes_AS_STRING(data)


cdef inline Py_ssize_t find_byte(bytes data, unsigned char byte, Py_ssize_t start, Py_ssize_t stop) except -2:
    cdef const char* text = _checked(data, start, stop)
    cdef const char* found = <const char*>memchr(text + start, byte, stop - start)
    return found - text if found else -1


cdef inline Py_ssize_t find(
    bytes data, bytes wanted, Py_ssize_t rarest, Py_ssize_t start, Py_ssize_t stop
) except -2:
    cdef const char* text = _checked(data, start, stop)
    cdef const char* needle = _checked(wanted, rarest, rarest + 1)
    cdef Py_ssize_t size = len(wanted)
    cdef const char* found
    while start + size <= stop:
        found = <const char*>memchr(text + start + rarest, <unsigned char>needle[rarest], stop - size - start + 1)
        if not found:
            break
        start = found - text - rarest
        if text[start] == needle[0] and memcmp(text + start, needle, size) == 0:
            return start
        start += 1
    return -1


cdef inline Py_ssize_t count_byte(bytes data, unsigned char byte, Py_ssize_t start, Py_ssize_t stop) except -1:
    cdef const unsigned char* text = <const unsigned char*>_checked(data, start, stop)
    cdef Py_ssize_t count = 0, at
    cdef unsigned char in_block
    while start + 128 <= stop:  # a sum that fits a byte is one that compilers vectorise well
        in_block = 0
        for at in range(128):
            in_block += text[start + at] == byte
        count += in_block
        start += 128
    for at in range(start, stop):
        count += text[at] == byte
    return count


cdef inline Py_ssize_t count_bytes(
    bytes data, unsigned char one, unsigned char another, unsigned char third, Py_ssize_t start, Py_ssize_t stop
) except -1:
    cdef const unsigned char* text = <const unsigned char*>_checked(data, start, stop)
    cdef Py_ssize_t count = 0, at
    for at in range(start, stop):
        count += (text[at] == one) + (text[at] == another) + (text[at] == third)
    return count


cdef inline bint stands_at(bytes data, bytes wanted, Py_ssize_t start) except -1:
    cdef Py_ssize_t size = len(wanted)
    if start > len(data) - size:
        return False
    return memcmp(_checked(data, start, start + size) + start, PyBytes_AS_STRING(wanted), size) == 0


cdef inline str decoded(bytes data, Py_ssize_t start, Py_ssize_t stop):
    return PyUnicode_DecodeUTF8(<char*>_checked(data, start, stop) + start, stop - start, NULL)


cdef inline int copy_bytes(bytearray target, Py_ssize_t at, bytes data, Py_ssize_t start, Py_ssize_t stop) except -1:
    cdef const char* text = _checked(data, start, stop)
    _check(at, at + stop - start, len(target))
    memcpy(PyByteArray_AS_STRING(target) + at, text + start, stop - start)
    return 0


cdef inline bytes first_bytes(bytearray data, Py_ssize_t size):
    _check(0, size, len(data))
    return PyBytes_FromStringAndSize(PyByteArray_AS_STRING(data), size)


cdef inline uint64_t _mixed(uint64_t state, uint64_t block) noexcept:
    state = (state ^ block) * 0x9E3779B97F4A7C15ULL
    return state ^ state >> 32


cdef inline int hash_bytes(bytes data, Py_ssize_t start, Py_ssize_t stop) except -1:
    cdef const char* text = _checked(data, start, stop)
    cdef uint64_t state = stop - start, block = 0
    while start + 8 <= stop:
        memcpy(&block, text + start, 8)
        state = _mixed(state, block)
        start += 8
    block = 0
    while start < stop:
        block = block << 8 | <unsigned char>text[start]
        start += 1
    return _mixed(_mixed(state, block), 0) & 0x7FFFFFFF


cdef inline int hash_ints(int[::1] cells, Py_ssize_t size) except -1:
    cdef uint64_t state = size
    cdef Py_ssize_t at
    for at in range(size):
        state = _mixed(state, <unsigned int>cells[at])
    return _mixed(state, 0) & 0x7FFFFFFF


cdef inline int hash_three(unsigned int a, unsigned int b, unsigned int c) noexcept:
    return _mixed(_mixed(<uint64_t>a << 32, b), c) & 0x7FFFFFFF


cdef inline int copy_ints(int[::1] target, Py_ssize_t at, int[::1] source, Py_ssize_t start, Py_ssize_t stop) except -1:
    _check(start, stop, source.shape[0])
    _check(at, at + stop - start, target.shape[0])
    if stop > start:
        memmove(&target[at], &source[start], (stop - start) * sizeof(int))
    return 0


cdef inline int add_ints(int[::1] target, Py_ssize_t at, int[::1] source, Py_ssize_t start, Py_ssize_t count) except -1:
    _check(start, start + count, source.shape[0])
    _check(at, at + count, target.shape[0])
    cdef int* sums = &target[at]
    cdef int* terms = &source[start]
    cdef Py_ssize_t index
    for index in range(count):
        sums[index] += terms[index]
    return 0


cdef inline int fold_bits(
    unsigned long long[::1] target, Py_ssize_t at, unsigned long long[::1] source, Py_ssize_t start,
    Py_ssize_t count, bint is_first
) except -1:
    if count == 0:
        return 0
    _check(start, start + count, source.shape[0])
    _check(at, at + 2 * count, target.shape[0])
    cdef unsigned long long* some = &target[at]
    cdef unsigned long long* every = some + count
    cdef unsigned long long* own = &source[start]
    cdef Py_ssize_t index
    if is_first:
        memmove(some, own, count * sizeof(own[0]))
        memmove(every, own, count * sizeof(own[0]))
        return 0
    for index in range(count):
        some[index] |= own[index]
    for index in range(count):
        every[index] &= own[index]
    return 0


cdef inline const unsigned long long* _vector(unsigned long long[::1] blocks, Py_ssize_t at, Py_ssize_t size) except NULL:
    _check(at, at + size, blocks.shape[0])
    return &blocks[at]


cdef inline int first_shared_bit(
    unsigned long long[::1] blocks, Py_ssize_t a, Py_ssize_t b, Py_ssize_t c, Py_ssize_t d, Py_ssize_t length, int low
) except -2:
    cdef Py_ssize_t groups = (length >> 6) + 1, group, block
    cdef const unsigned long long* one = _vector(blocks, a, length + groups)
    cdef const unsigned long long* two = _vector(blocks, b, length + groups)
    cdef const unsigned long long* three = _vector(blocks, c, length + groups)
    cdef const unsigned long long* four = _vector(blocks, d, length + groups)
    cdef uint64_t busy, bits
    _check(0, low, 64 * length)
    for group in range(low >> 12, groups):
        busy = one[length + group] & two[length + group] & three[length + group] & four[length + group]
        if group == low >> 12:
            busy &= bits_from(low >> 6)
        if group == groups - 1:
            busy &= ~bits_from(length)  # whatever the summary says, the blocks end here
        while busy:
            block = 64 * group + rudrico_lowest_bit(busy)
            bits = one[block] & two[block] & three[block] & four[block]
            if bits and block == low >> 6:
                bits &= bits_from(low)
            if bits:
                return 64 * block + rudrico_lowest_bit(bits)
            busy &= busy - 1
    return -1


cdef inline int prefetch(int[::1] cells, Py_ssize_t at) except -1:
    rudrico_prefetch(&cells[at])
    return 0


cdef inline int prefetch_item(list items, Py_ssize_t at) except -1:
    _check(at, at + 1, len(items))
    cdef const char* item = <const char*>PyList_GET_ITEM(items, at)
    rudrico_prefetch(item)
    rudrico_prefetch(item + 64)
    return 0


cdef inline int lowest_bit(uint64_t bits) noexcept:
    return rudrico_lowest_bit(bits) if bits else -1


cdef inline uint64_t bit(Py_ssize_t index) noexcept:
    return <uint64_t>1 << (index & 63)


cdef inline uint64_t bits_from(Py_ssize_t index) noexcept:
    return ~<uint64_t>0 << (index & 63)
