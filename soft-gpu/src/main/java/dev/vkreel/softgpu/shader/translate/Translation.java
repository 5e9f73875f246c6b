package dev.vkreel.softgpu.shader.translate;

import dev.vkreel.softgpu.shader.ir.Program;
import dev.vkreel.softgpu.shader.ir.Workgroup;
import dev.vkreel.spirv.EntryPoint;

/** A program, and what the device needs to know about it. */
public record Translation(
        EntryPoint entry,
        Program program,
        Workgroup workgroup,
        boolean runsPerSample,
        boolean discards,
        boolean hasSideEffects,
        boolean isOrderDependent) {}
