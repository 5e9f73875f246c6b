package dev.vkreel.softgpu.shader.run;

import static java.lang.foreign.ValueLayout.JAVA_FLOAT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;

import dev.vkreel.softgpu.shader.ir.Action.Field;
import dev.vkreel.softgpu.shader.ir.Kind;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.List;

/** Stores for the active lanes, in lane order. */
final class StoreStep extends MemoryStep {
    private final Field[] fields;
    private final Register[] values;
    private final Spares spares;
    private final boolean onlyWords;

    StoreStep(Bindings bindings, Spares spares, Register[] operands, List<Field> fields) {
        super(bindings, operands);
        this.spares = spares;
        this.fields = fields.toArray(new Field[0]);
        this.values = Arrays.copyOfRange(operands, operands.length - fields.size(), operands.length);
        this.onlyWords = Field.areWords(fields);
    }

    @Override
    public void run(int count) {
        if (onlyWords && isOneBuffer()) {
            MemorySegment buffer = bindings.memory((int) handle.bits);
            int[] active = spares.spread(mask, 0, count).ints;
            for (int f = 0; f < fields.length; f++) {
                storeWords(buffer, active, fields[f].offset(), spares.spread(values[f], 1, count), count);
            }
            return;
        }
        boolean fresh = true;
        for (int i = 0; i < count; i++) {
            if (mask.get(i) != 0) {
                seek(i, fresh);
                fresh = false;
                for (int f = 0; f < fields.length; f++) {
                    write(fields[f].offset(), fields[f].bytes(), values[f].get(i));
                }
            }
        }
    }

    private void storeWords(MemorySegment buffer, int[] active, int offset, Register value, int count) {
        boolean floating = value.kind == Kind.FLOAT;
        if (isContiguous(buffer, offset, spares.wordOffsets, count) && IntLoops.all(active, count)) {
            MemorySegment.copy(
                    floating ? value.floats : value.ints,
                    0,
                    buffer,
                    floating ? JAVA_FLOAT_UNALIGNED : JAVA_INT_UNALIGNED,
                    (long) address.ints[0] + offset,
                    count);
        } else {
            scatter(buffer, active, offset, value, count);
        }
    }

    private void scatter(MemorySegment buffer, int[] active, int offset, Register value, int count) {
        int[] addresses = address.ints;
        boolean floating = value.kind == Kind.FLOAT;
        float[] floats = value.floats;
        int[] ints = value.ints;
        long last = buffer.byteSize() - Integer.BYTES;
        for (int i = 0; i < count; i++) {
            long at = Integer.toUnsignedLong(addresses[i] + offset);
            if (at <= last && active[i] != 0) {
                buffer.set(JAVA_INT_UNALIGNED, at, floating ? Float.floatToRawIntBits(floats[i]) : ints[i]);
            }
        }
    }
}
