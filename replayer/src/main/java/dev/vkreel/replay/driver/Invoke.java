package dev.vkreel.replay.driver;

import org.lwjgl.system.JNI;

/**
 * Calls a C function through LWJGL's ready-made invokers, which link faster than method handles do.
 *
 * <p>The 64-bit Linux calling conventions give every integer argument a whole register or stack slot, and let the
 * caller pass more than the function takes. So three integer signatures serve all of Vulkan.
 */
final class Invoke {
    private Invoke() {}

    static long call(long function, long a, long b, long c, long d, long e, long f) {
        return JNI.callPJJPPPP(a, b, c, d, e, f, function);
    }

    static long call(long function, long a, long b, long c, long d, long e, long f, long g, long h, long i, long j) {
        return JNI.callPJPPPPPPPPP(a, b, c, d, e, f, g, h, i, j, function);
    }

    static void call(
            long function,
            long a,
            long b,
            long c,
            long d,
            long e,
            long f,
            long g,
            long h,
            long i,
            long j,
            long k,
            long l) {
        JNI.callPJJJJJJJJJJJV(a, b, c, d, e, f, g, h, i, j, k, l, 0, 0, 0, function);
    }

    static void call(long function, long a, float x) {
        JNI.callPV(a, x, function);
    }

    static void call(long function, long a, float x, float y) {
        JNI.callPV(a, x, y, function);
    }

    static void call(long function, long a, float x, float y, float z) {
        JNI.callPV(a, x, y, z, function);
    }

    static void call(long function, long a, long b, float x) {
        JNI.callPJV(a, b, x, function);
    }
}
