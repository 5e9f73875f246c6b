#pragma once
#include <stddef.h>
#include <stdint.h>

/* Continues a CRC-32C, which starts at 0. */
uint32_t crc32c(uint32_t checksum, const uint8_t *bytes, size_t size);
