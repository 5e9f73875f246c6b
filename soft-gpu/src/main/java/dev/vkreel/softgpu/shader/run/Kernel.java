package dev.vkreel.softgpu.shader.run;

/** Generated code: one loop over the lanes that does several operations, keeping the values between them in CPU registers. */
abstract class Kernel {
    /** False if it met a NaN or an infinity where its quick forms do not allow one. The results are then not valid. */
    abstract boolean run(Register[] registers, int count);
}
