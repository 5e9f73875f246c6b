#include "memory/checksum.h"

#include <string.h>

static uint32_t remainders[256];

__attribute__((constructor)) static void fill_remainders(void) {
    const uint32_t reversed_polynomial = 0x82f63b78;
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t remainder = byte;
        for (int bit = 0; bit < 8; bit++) remainder = remainder >> 1 ^ (remainder & 1 ? reversed_polynomial : 0);
        remainders[byte] = remainder;
    }
}

#ifdef __x86_64__
__attribute__((target("sse4.2"))) static uint32_t add_words(uint32_t state, const uint8_t *bytes, size_t words) {
    for (uint64_t word; words > 0; words--, bytes += sizeof word) {
        memcpy(&word, bytes, sizeof word);
        state = (uint32_t)__builtin_ia32_crc32di(state, word);
    }
    return state;
}
#endif

uint32_t crc32c(uint32_t checksum, const uint8_t *bytes, size_t size) {
    uint32_t state = ~checksum;
    size_t done = 0;
#ifdef __x86_64__
    if (__builtin_cpu_supports("sse4.2")) {
        state = add_words(state, bytes, size / 8);
        done = size / 8 * 8;
    }
#endif
    for (; done < size; done++) state = state >> 8 ^ remainders[(state ^ bytes[done]) & 0xff];
    return ~state;
}
