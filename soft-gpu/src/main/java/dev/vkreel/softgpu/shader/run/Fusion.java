package dev.vkreel.softgpu.shader.run;

/** When runs of arithmetic are compiled to bytecode. The results are the same bits either way. */
public enum Fusion {
    NEVER,
    WHEN_HOT,
    ALWAYS
}
