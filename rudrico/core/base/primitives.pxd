# The compiled bodies of primitives.py, which says what each does. Each checks its range before it takes a pointer.

from cpython.bytearray cimport PyByteArray_AS_STRING
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from cpython.list cimport PyList_GET_ITEM, PyList_SetSlice
from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.math cimport exp, log, sqrt
from libc.stdint cimport uint64_t
from libc.string cimport memchr, memcmp, memcpy, memmove

ctypedef unsigned long long Block  # of a bit set: the item of an array("Q")

cdef enum:
    BLOCK_BITS = 64
    _BLOCK_SHIFT = 6  # BLOCK_BITS is 2 to this power
    _HASH_MASK = 0x7FFFFFFF
    _CACHE_LINE_BYTES = 64
    _COUNTED_AT_ONCE = 128  # a sum that fits a byte is one that compilers vectorise well
    _SEARCHED_AT_ONCE = 16  # the bytes in a register of SSE2

cdef extern from *:
    """
    #if defined(__GNUC__)
    #define rudrico_lowest_bit(bits) __builtin_ctzll(bits)
    #define rudrico_prefetch(address) __builtin_prefetch(address)
    #else
    #define rudrico_prefetch(address)
    static int rudrico_lowest_bit(unsigned long long bits) { int n = 0; while (!(bits >> n & 1)) n++; return n; }
    #endif

    /* A bit for each digit among 16 bytes. Compilers do not find the vector instructions for this themselves. */
    #if defined(__SSE2__)
    #include <emmintrin.h>
    static inline unsigned rudrico_digits(const char* text) {
        __m128i bytes = _mm_loadu_si128((const __m128i*)text);
        __m128i from_zero = _mm_cmpgt_epi8(bytes, _mm_set1_epi8('0' - 1));
        __m128i beyond_nine = _mm_cmpgt_epi8(bytes, _mm_set1_epi8('9'));
        return _mm_movemask_epi8(_mm_andnot_si128(beyond_nine, from_zero));
    }
    #else
    static inline unsigned rudrico_digits(const char* text) {
        unsigned digits = 0;
        for (int at = 0; at < 16; at++) digits |= (unsigned)('0' <= text[at] && text[at] <= '9') << at;
        return digits;
    }
    #endif

    /* Python asks for the memory of its objects in arenas, and gives each back with munmap. */
    #if defined(__linux__) && !defined(Py_GIL_DISABLED)
    #include <sys/mman.h>
    static PyObjectArenaAllocator rudrico_usual_arenas;
    static inline void* rudrico_arena(void* context, size_t size) {
        const size_t huge_page = 2 << 20;
        static char *next, *stop; /* what is left of the last huge page */
        if (huge_page % size) return rudrico_usual_arenas.alloc(context, size);
        if ((size_t)(stop - next) < size) {
            char* mapped = rudrico_usual_arenas.alloc(context, 2 * huge_page); /* so that one is aligned */
            if (!mapped) return NULL;
            next = mapped + -(uintptr_t)mapped % huge_page;
            stop = next + huge_page;
            if (next > mapped) munmap(mapped, next - mapped);
            munmap(stop, mapped + 2 * huge_page - stop);
            madvise(next, huge_page, MADV_HUGEPAGE);
        }
        next += size;
        return next - size;
    }
    static inline void rudrico_ask_for_huge_pages(void) {
        PyObjectArenaAllocator arenas;
        if (rudrico_usual_arenas.alloc) return;
        PyObject_GetArenaAllocator(&rudrico_usual_arenas);
        arenas = rudrico_usual_arenas;
        arenas.alloc = rudrico_arena;
        PyObject_SetArenaAllocator(&arenas);
    }
    #else
    #define rudrico_ask_for_huge_pages()
    #endif
    """
    void ask_for_huge_pages "rudrico_ask_for_huge_pages"()
    unsigned int rudrico_digits(const char* text)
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
    cdef const char* hit = <const char*>memchr(text + start, byte, stop - start)
    return hit - text if hit else -1


cdef inline Py_ssize_t find(
    bytes data, bytes wanted, unsigned char rare_byte, Py_ssize_t start, Py_ssize_t stop
) except -2:
    cdef const char* text = _checked(data, start, stop)
    cdef const char* needle = _checked(wanted, 0, 1)
    cdef Py_ssize_t size = len(wanted)
    cdef Py_ssize_t rare_at = 0
    cdef const char* hit
    while rare_at + 1 < size and <unsigned char>needle[rare_at] != rare_byte:
        rare_at += 1
    while start + size <= stop:
        hit = <const char*>memchr(text + start + rare_at, <unsigned char>needle[rare_at], stop - size - start + 1)
        if not hit:
            break
        start = hit - text - rare_at
        if text[start] == needle[0] and _same(text + start, needle, size):
            return start
        start += 1
    return -1


cdef inline Py_ssize_t count_byte(bytes data, unsigned char byte, Py_ssize_t start, Py_ssize_t stop) except -1:
    cdef const unsigned char* text = <const unsigned char*>_checked(data, start, stop)
    cdef Py_ssize_t count = 0, at
    cdef unsigned char in_stretch
    while start + _COUNTED_AT_ONCE <= stop:
        in_stretch = 0
        for at in range(<Py_ssize_t>_COUNTED_AT_ONCE):
            in_stretch += text[start + at] == byte
        count += in_stretch
        start += _COUNTED_AT_ONCE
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


cdef inline bint _same(const char* one, const char* other, size_t size) noexcept:
    # Most texts are so short that calling memcmp costs more than comparing them, from both ends.
    cdef size_t chunk = sizeof(uint64_t)
    if size < chunk:
        while size and one[size - 1] == other[size - 1]:
            size -= 1
        return size == 0
    if size <= 2 * chunk:
        return memcmp(one, other, chunk) == 0 and memcmp(one + size - chunk, other + size - chunk, chunk) == 0
    return memcmp(one, other, size) == 0


cdef inline bint stands_at(bytes data, bytes wanted, Py_ssize_t start) except -1:
    cdef Py_ssize_t size = len(wanted)
    if start > len(data) - size:
        return False
    return _same(_checked(data, start, start + size) + start, PyBytes_AS_STRING(wanted), size)


cdef inline bint repeats(bytes data, Py_ssize_t start, Py_ssize_t stop, Py_ssize_t at) except -1:
    cdef const char* text = _checked(data, start, stop)
    if at > len(data) - (stop - start):
        return False
    return _same(_checked(data, at, at + stop - start) + at, text + start, stop - start)


cdef inline bint starts_character(unsigned char byte) noexcept:
    return not 0b10000000 <= byte <= 0b10111111


cdef inline bint is_visible_ascii(unsigned char byte) noexcept:
    return c'!' <= byte <= c'~'


cdef inline bint is_digit(unsigned char byte) noexcept:
    return c'0' <= byte <= c'9'


cdef inline bint is_alphanumeric(unsigned char byte) noexcept:
    return is_digit(byte) or c'A' <= byte <= c'Z' or c'a' <= byte <= c'z'


cdef inline Py_ssize_t find_digit(bytes data, Py_ssize_t start, Py_ssize_t stop) except -2:
    cdef const char* text = _checked(data, start, stop)
    cdef uint64_t digits
    while start + <Py_ssize_t>_SEARCHED_AT_ONCE <= stop:
        digits = rudrico_digits(text + start)
        if digits:
            return start + rudrico_lowest_bit(digits)
        start += <Py_ssize_t>_SEARCHED_AT_ONCE
    while start < stop:
        if is_digit(text[start]):
            return start
        start += 1
    return -1


cdef inline bytes sliced(bytes data, Py_ssize_t start, Py_ssize_t stop):
    return PyBytes_FromStringAndSize(_checked(data, start, stop) + start, stop - start)


cdef inline Py_ssize_t ascii_end(bytes data, Py_ssize_t start, Py_ssize_t stop) except -1:
    cdef const unsigned char* text = <const unsigned char*>_checked(data, start, stop)
    cdef uint64_t chunks[4]
    cdef Py_ssize_t chunk_bytes = sizeof(chunks)
    while start + chunk_bytes <= stop:
        memcpy(chunks, text + start, chunk_bytes)
        if (chunks[0] | chunks[1] | chunks[2] | chunks[3]) & 0x8080808080808080ULL:  # the top bit of each byte
            break
        start += chunk_bytes
    while start < stop and text[start] <= c'\x7f':
        start += 1
    return start


cdef inline str decoded(bytes data, Py_ssize_t start, Py_ssize_t stop):
    return PyUnicode_DecodeUTF8(<char*>_checked(data, start, stop) + start, stop - start, NULL)


cdef inline Py_ssize_t copy_bytes(
    bytearray target, Py_ssize_t at, bytes data, Py_ssize_t start, Py_ssize_t stop
) except -1:
    cdef const char* text = _checked(data, start, stop)
    _check(at, at + stop - start, len(target))
    memcpy(PyByteArray_AS_STRING(target) + at, text + start, stop - start)
    return at + stop - start


cdef inline bytes first_bytes(bytearray data, Py_ssize_t size):
    _check(0, size, len(data))
    return PyBytes_FromStringAndSize(PyByteArray_AS_STRING(data), size)


cdef inline int replace_items(list target, Py_ssize_t start, Py_ssize_t stop, list items) except -1:
    _check(start, stop, len(target))
    return PyList_SetSlice(target, start, stop, items)


cdef inline uint64_t _mixed(uint64_t state, uint64_t chunk) noexcept:
    # Fibonacci hashing. The high half of the product is the well-mixed one, so it is folded into the low half.
    state = (state ^ chunk) * 0x9E3779B97F4A7C15ULL
    return state ^ state >> 32


cdef inline int hash_bytes(bytes data, Py_ssize_t start, Py_ssize_t stop) except -1:
    cdef const char* text = _checked(data, start, stop)
    cdef uint64_t state = stop - start, chunk = 0
    cdef uint64_t other_state = 0
    cdef uint64_t pair[2]
    cdef Py_ssize_t chunk_bytes = sizeof(chunk)
    while start + 2 * chunk_bytes <= stop:  # in two chains, whose multiplications need not wait for each other
        memcpy(pair, text + start, sizeof(pair))
        state = _mixed(state, pair[0])
        other_state = _mixed(other_state, pair[1])
        start += 2 * chunk_bytes
    if start + chunk_bytes <= stop:
        memcpy(&chunk, text + start, chunk_bytes)
        state = _mixed(state, chunk)
        start += chunk_bytes
    chunk = 0
    while start < stop:
        chunk = chunk * 256 + <unsigned char>text[start]
        start += 1
    return _mixed(_mixed(state, chunk), other_state) & <uint64_t>_HASH_MASK


cdef inline int hash_ints(int[::1] cells, Py_ssize_t size) except -1:
    cdef uint64_t state = size
    cdef Py_ssize_t at
    for at in range(size):
        state = _mixed(state, <unsigned int>cells[at])
    return _mixed(state, 0) & <uint64_t>_HASH_MASK


cdef inline int mix(unsigned int first, unsigned int second) noexcept:
    cdef uint64_t state = first * 0x5BD1E995ULL + second + 1
    return (state ^ state >> 29) * 0x9E3779B97F4A7C15ULL >> 32 & <uint64_t>_HASH_MASK


cdef inline int sum_of_bytes(
    signed char[::1] table, int[::1] codes, Py_ssize_t start, Py_ssize_t stop, unsigned int salt
) except? -1:
    if start == stop:
        return 0
    _check(start, stop, codes.shape[0])
    cdef const signed char* values = &table[0]
    cdef const int* terms = &codes[0]
    cdef size_t mask = table.shape[0] - 1  # whatever the size is, this keeps an index within it
    cdef int total = 0
    cdef Py_ssize_t at
    for at in range(start, stop):
        total += values[(<unsigned int>terms[at] ^ salt) & mask]
    return total


cdef inline int hash_three(unsigned int first, unsigned int second, unsigned int third) noexcept:
    return _mixed(_mixed(<uint64_t>first << 32, second), third) & <uint64_t>_HASH_MASK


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
    Block[::1] target, Py_ssize_t at, Block[::1] source, Py_ssize_t start, Py_ssize_t count, bint is_first
) except -1:
    if count == 0:
        return 0
    _check(start, start + count, source.shape[0])
    _check(at, at + 2 * count, target.shape[0])
    cdef Block* in_any = &target[at]
    cdef Block* in_all = in_any + count
    cdef Block* added = &source[start]
    cdef Py_ssize_t index
    if is_first:
        memmove(in_any, added, count * sizeof(Block))
        memmove(in_all, added, count * sizeof(Block))
        return 0
    for index in range(count):
        in_any[index] |= added[index]
    for index in range(count):
        in_all[index] &= added[index]
    return 0


cdef inline const Block* _bit_set(Block[::1] blocks, Py_ssize_t at, Py_ssize_t size) except NULL:
    _check(at, at + size, blocks.shape[0])
    return &blocks[at]


cdef inline int first_shared_bit(
    Block[::1] blocks, Py_ssize_t a, Py_ssize_t b, Py_ssize_t c, Py_ssize_t d, Py_ssize_t length, int low
) except -2:
    cdef Py_ssize_t groups = block_of(length) + 1
    cdef Py_ssize_t first_block = block_of(low)
    cdef const Block* one = _bit_set(blocks, a, length + groups)
    cdef const Block* two = _bit_set(blocks, b, length + groups)
    cdef const Block* three = _bit_set(blocks, c, length + groups)
    cdef const Block* four = _bit_set(blocks, d, length + groups)
    cdef Py_ssize_t group, block
    cdef Block candidates, bits
    _check(0, low, BLOCK_BITS * length)
    for group in range(block_of(first_block), groups):
        candidates = one[length + group] & two[length + group] & three[length + group] & four[length + group]
        if group == block_of(first_block):
            candidates &= bits_from(first_block)
        if group == groups - 1:
            candidates &= ~bits_from(length)  # whatever the summary says, the blocks end here
        while candidates:
            block = BLOCK_BITS * group + rudrico_lowest_bit(candidates)
            bits = one[block] & two[block] & three[block] & four[block]
            if bits and block == first_block:
                bits &= bits_from(low)
            if bits:
                return BLOCK_BITS * block + rudrico_lowest_bit(bits)
            candidates &= candidates - 1  # drops the lowest
    return -1


cdef inline int prefetch(int[::1] cells, Py_ssize_t at) except -1:
    rudrico_prefetch(&cells[at])
    return 0


cdef inline int prefetch_item(list items, Py_ssize_t at) except -1:
    _check(at, at + 1, len(items))
    cdef const char* item = <const char*>PyList_GET_ITEM(items, at)
    rudrico_prefetch(item)
    rudrico_prefetch(item + <Py_ssize_t>_CACHE_LINE_BYTES)
    return 0


cdef inline Py_ssize_t block_of(Py_ssize_t index) noexcept:
    return index >> _BLOCK_SHIFT


cdef inline Py_ssize_t blocks_for(Py_ssize_t count) noexcept:
    return block_of(count + BLOCK_BITS - 1)


cdef inline Block bit(Py_ssize_t index) noexcept:
    return <Block>1 << (index & (BLOCK_BITS - 1))


cdef inline Block bits_from(Py_ssize_t index) noexcept:
    return ~<Block>0 << (index & (BLOCK_BITS - 1))


cdef inline int lowest_bit(Block bits) noexcept:
    return rudrico_lowest_bit(bits) if bits else -1


cdef inline Block without(Block bits, Block unwanted) noexcept:
    return bits & ~unwanted
