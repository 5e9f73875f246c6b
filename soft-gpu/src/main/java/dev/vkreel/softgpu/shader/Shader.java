package dev.vkreel.softgpu.shader;

import dev.vkreel.softgpu.shader.run.CompiledShader;
import dev.vkreel.softgpu.shader.run.Fusion;
import dev.vkreel.spirv.EntryPoint;
import dev.vkreel.spirv.SpirvModule;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One compiled stage. It depends on no pipeline state, and any number of threads may share it. */
public interface Shader {
    /** A good number of lanes for one run: enough to hide the cost of each step, few enough to stay in cache. */
    int LANES = 512;

    /** Neighbouring lanes, from lane 0, make up a subgroup in every stage. */
    int SUBGROUP_SIZE = 8;

    /**
     * Compiles an entry point of a module, after any {@link SpirvModule#specialize}.
     *
     * @throws dev.vkreel.spirv.SpirvException if the module is malformed or lacks the entry point
     * @throws UnsupportedShaderException if it needs something that is not implemented
     */
    static Shader compile(SpirvModule module, int executionModel, String name) {
        return compile(module, executionModel, name, null);
    }

    /** With a watcher, the shader also checks what it does, and is slower for that. */
    static Shader compile(SpirvModule module, int executionModel, String name, @Nullable Watcher watcher) {
        return CompiledShader.compile(module, executionModel, name, Fusion.WHEN_HOT, watcher);
    }

    /** The execution modes, such as early fragment tests, are read from here. */
    EntryPoint entryPoint();

    /** What the shader reads. The caller fills every one before each run; compute and subgroup built-ins are not listed. */
    List<Port> inputs();

    /** What the shader writes. */
    List<Port> outputs();

    /** Whether any input, read or not, makes a fragment shader run once for each sample. */
    boolean runsPerSample();

    /** Whether a fragment may be discarded or demoted. */
    boolean discards();

    /** Whether it writes buffers or images. */
    boolean hasSideEffects();

    /** Whether runs can observe each other, through atomics or coherent memory. They must then all be on one thread: atomics take no lock. */
    boolean isOrderDependent();

    /** A bit for each axis of a grid along which workgroups are taken to write different places, and so may run at once. */
    int separatingAxes();

    /** The number of invocations in a compute shader's workgroup. */
    int workgroupInvocations();

    /** Registers for one thread, for up to this many lanes. A compute shader chooses its own number. Keep and reuse them. */
    Invocations newInvocations(int lanes);
}
