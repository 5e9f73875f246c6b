#include "frames/frames.h"

#include <ctype.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "containers/ranges.h"
#include "frames/screenshots.h"
#include "transport/ring.h"
#include "transport/session.h"

static range_set chosen;
static bool last_is_chosen, by_submit;
static uint64_t stop_after;
static _Atomic uint64_t frames_ended;

static bool parse_number(const char **text, uint64_t *number) {
    if (!isdigit((unsigned char)**text)) return false;
    *number = smaller(strtoull(*text, (char **)text, 10), INT64_MAX);
    return true;
}

static bool skip(const char **text, const char *word) {
    *text += strspn(*text, " ");
    if (strncasecmp(*text, word, strlen(word)) != 0) return false;
    *text += strlen(word);
    *text += strspn(*text, " ");
    return true;
}

/* The same ranges as Range.java reads. */
static bool parse_frames(const char *text) {
    do {
        uint64_t first = 0, last = INT64_MAX;
        if (skip(&text, "last")) {
            last_is_chosen = true;
            continue;
        }
        if (!skip(&text, "all")) {
            if (!parse_number(&text, &first)) return false;
            if (!skip(&text, "-")) last = first;
            else if (!parse_number(&text, &last)) skip(&text, "last");
        }
        if (last < first) return false;
        range_set_add(&chosen, (struct range){first, last + 1});
    } while (skip(&text, ","));
    return !*text;
}

void frames_start(void) {
    frames_ended = stop_after = chosen.count = 0;
    const char *text = setting("VKREEL_SCREENSHOTS");
    if (text && !parse_frames(text)) {
        reject_setting("VKREEL_SCREENSHOTS", "frames such as 5, 5-9, 5-, 1,4,7-9, last or all");
        chosen.count = last_is_chosen = 0;
    }
    text = setting("VKREEL_STOP_AFTER");
    if (text && (!parse_number(&text, &stop_after) || *text || stop_after == 0)) {
        reject_setting("VKREEL_STOP_AFTER", "a number of frames, from 1");
        stop_after = 0;
    }
    text = setting("VKREEL_FRAME_BY");
    by_submit = text && strcasecmp(text, "submit") == 0;
    if (text && !by_submit && strcasecmp(text, "present") != 0) reject_setting("VKREEL_FRAME_BY", "present or submit");
}

bool wants_screenshots(void) { return (chosen.count > 0 || last_is_chosen) && ring_is_open(); }

void before_vkQueuePresentKHR(struct dispatch *d, const vkQueuePresentKHR_call *call) {
    if (!wants_screenshots()) return;
    uint64_t frame = frames_ended + 1;
    bool certain = !is_empty(range_set_first(&chosen, (struct range){frame, frame + 1}));
    if (certain || (last_is_chosen && frame >= stop_after))
        take_screenshots(d, call->queue, call->pPresentInfo, !certain);
}

static void end_frame(void) {
    if (++frames_ended != stop_after || !ring_is_open()) return;
    session_end("STOPPED");
    /* Other threads are still at work, so the program's exit handlers cannot safely run. */
    if (ftrylockfile(stdout) == 0) fflush(stdout);
    _exit(EXIT_SUCCESS);
}

void after_vkQueuePresentKHR(struct dispatch *d, const vkQueuePresentKHR_call *call) {
    (void)d, (void)call;
    if (!by_submit) end_frame();
}

void after_vkQueueSubmit(struct dispatch *d, const vkQueueSubmit_call *call) {
    (void)d, (void)call;
    if (by_submit) end_frame();
}

void after_vkQueueSubmit2(struct dispatch *d, const vkQueueSubmit2_call *call) {
    (void)d, (void)call;
    if (by_submit) end_frame();
}
