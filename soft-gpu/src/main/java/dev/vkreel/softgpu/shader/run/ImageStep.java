package dev.vkreel.softgpu.shader.run;

import dev.vkreel.softgpu.shader.ir.Action;
import dev.vkreel.softgpu.shader.ir.Action.ImageOperand;
import dev.vkreel.softgpu.shader.ir.Kind;
import dev.vkreel.softgpu.texture.ImageLanes;
import dev.vkreel.softgpu.texture.Sampler;
import dev.vkreel.softgpu.texture.Texture;
import org.jspecify.annotations.Nullable;

/** Hands an image instruction to its texture. Where the lanes name different descriptors, it runs once for each. */
final class ImageStep implements Step {
    private static final int FIRST_ROLE = 3;
    private static final int RESIDENCY = 4;

    private final Bindings bindings;
    private final Spares spares;
    private final Action.Image action;
    private final ImageOperand[] roles;
    private final Register[] operands;
    private final @Nullable Register[] results;
    private final int[] gatherOffsets = new int[ImageOperand.GATHER_OFFSET.components()];
    /** For lanes with different descriptors: those still to do, and those being done. */
    private final int[] waiting;

    private final int[] chosen;

    /** A result that nothing reads is null. */
    ImageStep(
            Bindings bindings, Spares spares, Action.Image action, Register[] operands, @Nullable Register[] results) {
        this.bindings = bindings;
        this.spares = spares;
        this.action = action;
        this.roles = action.roles().toArray(new ImageOperand[0]);
        this.operands = operands;
        this.results = results;
        waiting = new int[operands[1].varying || operands[2].varying ? operands[0].ints.length : 0];
        chosen = waiting.clone();
    }

    @Override
    public void run(int count) {
        if (waiting.length == 0) {
            access(0, operands[0].ints, results, count);
            return;
        }
        @Nullable Register[] partial = results.clone();
        for (int r = 0; r < results.length; r++) {
            Register result = results[r];
            if (result != null) {
                result.fill(0, 0, count);
                partial[r] = spares.get(result.kind, r);
            }
        }
        System.arraycopy(operands[0].ints, 0, waiting, 0, count);
        for (int lane = 0; lane < count; lane++) {
            if (waiting[lane] != 0) {
                accessLike(lane, partial, count);
            }
        }
    }

    private void accessLike(int lane, @Nullable Register[] partial, int count) {
        for (int i = 0; i < count; i++) {
            chosen[i] = operands[1].get(i) == operands[1].get(lane) && operands[2].get(i) == operands[2].get(lane)
                    ? waiting[i]
                    : 0;
            waiting[i] &= ~chosen[i];
        }
        access(lane, chosen, partial, count);
        for (int r = 0; r < results.length; r++) {
            Register from = partial[r];
            Register to = results[r];
            for (int i = lane; from != null && to != null && i < count; i++) {
                if (chosen[i] != 0) {
                    to.set(i, from.get(i));
                }
            }
        }
    }

    private void access(int lane, int[] mask, @Nullable Register[] into, int count) {
        ImageLanes lanes = spares.imageLanes;
        lanes.begin(count, mask);
        for (int i = 0, component = 0; i < roles.length; i++) {
            component = i > 0 && roles[i] == roles[i - 1] ? component + 1 : 0;
            connect(lanes, roles[i], component, operands[FIRST_ROLE + i]);
        }
        for (int r = 0; r < into.length; r++) {
            Register result = into[r];
            if (result != null && r == RESIDENCY) {
                lanes.residency = result.ints;
            } else if (result != null) {
                connect(lanes, ImageOperand.DATA, r, result);
            }
        }
        Texture texture = bindings.texture((int) operands[1].get(lane));
        switch (action.access()) {
            case FETCH -> texture.fetch(lanes);
            case WRITE -> texture.write(lanes);
            case ATOMIC -> texture.atomic(action.atomic(), lanes);
            case SIZE -> texture.querySize(lanes);
            case LEVELS -> fill(into, texture.levels(), count);
            case SAMPLES -> fill(into, texture.samples(), count);
            case SAMPLE, GATHER, LOD -> filter(texture, bindings.sampler((int) operands[2].get(lane)), into, count);
        }
    }

    private void filter(Texture texture, @Nullable Sampler sampler, @Nullable Register[] into, int count) {
        if (sampler == null) {
            fill(into, 0, count);
        } else if (action.access() == Action.ImageAccess.SAMPLE) {
            texture.sample(sampler, spares.imageLanes);
        } else if (action.access() == Action.ImageAccess.GATHER) {
            texture.gather(sampler, action.component(), spares.imageLanes);
        } else {
            texture.queryLod(sampler, spares.imageLanes);
        }
    }

    private static void fill(@Nullable Register[] into, int value, int count) {
        for (Register result : into) {
            if (result != null) {
                result.fill(value, 0, count);
            }
        }
    }

    private void connect(ImageLanes lanes, ImageOperand role, int component, Register register) {
        switch (role) {
            case COORDINATE -> lanes.coordinate[component] = register.floats;
            case TEXEL -> lanes.texel[component] = register.ints;
            case DX -> lanes.dx[component] = register.floats;
            case DY -> lanes.dy[component] = register.floats;
            case OFFSET -> lanes.offset[component] = register.ints;
            case GATHER_OFFSET -> {
                gatherOffsets[component] = (int) register.get(0);
                lanes.gatherOffsets = gatherOffsets;
            }
            case DREF -> lanes.dref = register.floats;
            case LOD -> lanes.lod = register.floats;
            case BIAS -> lanes.bias = register.floats;
            case MIN_LOD -> lanes.minLod = register.floats;
            case LEVEL -> lanes.level = register.ints;
            case SAMPLE -> lanes.sample = register.ints;
            case VALUE -> lanes.value[component] = register.ints;
            case COMPARATOR -> lanes.comparator[component] = register.ints;
            case DATA -> {
                if (register.kind == Kind.FLOAT) {
                    lanes.floats[component] = register.floats;
                } else {
                    lanes.ints[component] = register.ints;
                }
            }
        }
    }
}
