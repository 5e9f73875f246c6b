package dev.vkreel.softgpu.shader.run;

import static java.lang.foreign.ValueLayout.JAVA_FLOAT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;

import dev.vkreel.softgpu.shader.ir.Action.Field;
import dev.vkreel.softgpu.shader.ir.Kind;
import java.lang.foreign.MemorySegment;
import java.util.List;

/** Loads for idle lanes too, since a derivative may need their values. */
final class LoadStep extends MemoryStep {
    private final Field[] fields;
    private final Register[] results;
    private final Spares spares;
    private final boolean onlyWords;

    LoadStep(Bindings bindings, Spares spares, Register[] operands, List<Field> fields, Register[] results) {
        super(bindings, operands);
        this.spares = spares;
        this.fields = fields.toArray(new Field[0]);
        this.results = results;
        this.onlyWords = Field.areWords(fields);
    }

    @Override
    public void run(int count) {
        if (onlyWords && isOneBuffer()) {
            MemorySegment buffer = bindings.memory((int) handle.bits);
            for (int f = 0; f < fields.length; f++) {
                loadWords(buffer, fields[f].offset(), results[f], count);
            }
            return;
        }
        int lanes = results[0].varying ? count : 1;
        for (int i = 0; i < lanes; i++) {
            seek(i, i == 0);
            for (int f = 0; f < fields.length; f++) {
                results[f].set(i, read(fields[f].offset(), fields[f].bytes()));
            }
        }
    }

    private void loadWords(MemorySegment buffer, int offset, Register result, int count) {
        boolean floating = result.kind == Kind.FLOAT;
        if (isContiguous(buffer, offset, spares.wordOffsets, count)) {
            MemorySegment.copy(
                    buffer,
                    floating ? JAVA_FLOAT_UNALIGNED : JAVA_INT_UNALIGNED,
                    (long) address.ints[0] + offset,
                    floating ? result.floats : result.ints,
                    0,
                    count);
        } else if (floating) {
            gather(buffer, offset, result.floats, count);
        } else {
            gather(buffer, offset, result.ints, count);
        }
    }

    private void gather(MemorySegment buffer, int offset, int[] out, int count) {
        int[] addresses = address.ints;
        long last = buffer.byteSize() - Integer.BYTES;
        for (int i = 0; i < count; i++) {
            long at = Integer.toUnsignedLong(addresses[i] + offset);
            out[i] = at <= last ? buffer.get(JAVA_INT_UNALIGNED, at) : 0;
        }
    }

    private void gather(MemorySegment buffer, int offset, float[] out, int count) {
        int[] addresses = address.ints;
        long last = buffer.byteSize() - Integer.BYTES;
        for (int i = 0; i < count; i++) {
            long at = Integer.toUnsignedLong(addresses[i] + offset);
            out[i] = at <= last ? buffer.get(JAVA_FLOAT_UNALIGNED, at) : 0;
        }
    }
}
