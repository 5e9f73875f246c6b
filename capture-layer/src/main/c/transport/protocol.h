/* The memory that the layer shares with the recorder. Ring.java and Message.java are the other side. */
#pragma once
#include <stdatomic.h>
#include <stdint.h>

enum { RING_BYTES = 12 << 20, THREAD_SLOTS = 1024, ANSWER_BYTES = 256 << 10 };

enum recorder_state { RECORDER_RUNNING, RECORDER_DONE };

struct shared {
    /* Bytes ever written and ever read. Each side writes one, on a cache line of its own. */
    _Alignas(64) _Atomic uint64_t written;
    _Alignas(64) _Atomic uint64_t read;
    _Alignas(64) _Atomic uint32_t recorder_state;
    /* The recorder sets it once `answer` holds text that ends in a zero. */
    _Atomic uint32_t answered;
    /* While a thread is inside the driver, its number plus one. */
    struct {
        _Alignas(64) _Atomic uint32_t thread;
    } in_driver[THREAD_SLOTS];
    char answer[ANSWER_BYTES];
    uint8_t ring[RING_BYTES];
};

/* A message is its length in 32 bits, its kind, and then packed values. */
enum message {
    MESSAGE_CALL,          /* thread, command, inputs: of a command that answers nothing */
    MESSAGE_INPUTS,        /* the same, of a call that takes its place when its outputs come */
    MESSAGE_EARLY_INPUTS,  /* the same, of a call that takes its place now */
    MESSAGE_OUTPUTS,       /* thread, outputs, result */
    MESSAGE_MEMORY_WRITE,  /* device, memory, then to the end: offset, bytes */
    MESSAGE_DEVICE_SEEN,   /* physical device, description */
    MESSAGE_LAYOUT,        /* device, object type, resource, requirements, then to the end: subresource, layout */
    MESSAGE_SCREENSHOT,    /* device, swapchain, format, width, height, texels */
    MESSAGE_IF_LAST_FRAME, /* the same, kept only if no later frame follows */
    MESSAGE_READBACK,      /* device, object type, resource, offset, row bytes, row pitch, rows, checksum */
    MESSAGE_DOWNLOAD,      /* device, image, checksum */
    MESSAGE_NOTE,          /* text */
    MESSAGE_ASK_TARGET,    /* target, features to do without, working folder, description; it gets an answer */
    MESSAGE_END,           /* the name of an Ending */
};
