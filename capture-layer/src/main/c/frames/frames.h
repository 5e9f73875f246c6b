/* Counts frames, for the options that choose some. */
#pragma once
#include <stdbool.h>

/* Reads the options, at the start of a capture. */
void frames_start(void);
bool wants_screenshots(void);
