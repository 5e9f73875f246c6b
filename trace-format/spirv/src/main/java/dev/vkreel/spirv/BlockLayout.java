package dev.vkreel.spirv;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Sizes and alignments in explicitly laid out blocks, by Vulkan's "Offset and Stride Assignment". */
public final class BlockLayout {
    private static final int VECTOR_BYTES = 16;

    /** Which alignment a block's members must have. */
    public enum Alignment {
        /** Any block, with {@code scalarBlockLayout}. */
        SCALAR,
        /** Storage blocks and push constants; uniform blocks with {@code uniformBufferStandardLayout}. */
        BASE,
        /** Uniform blocks. */
        EXTENDED
    }

    private final Alignment rule;
    private final boolean relaxed;
    private final Map<Integer, Long> sizes = new HashMap<>();
    private final Map<Integer, Integer> alignments = new HashMap<>();
    private final Set<Integer> checked = new HashSet<>();

    private BlockLayout(Alignment rule, boolean relaxed) {
        this.rule = rule;
        this.relaxed = relaxed;
    }

    /** The bytes up to the end of the last member. A runtime array counts as empty. */
    public static long size(Type.Struct block) {
        return new BlockLayout(Alignment.SCALAR, false).size(block, new Type.Member(block, 0, 0, false));
    }

    /** Whether a block obeys a rule. Vulkan 1.1 is {@code relaxed}: a vector needs only scalar alignment, unless it straddles. */
    public static boolean obeys(Type.Struct block, Alignment rule, boolean relaxed) {
        return new BlockLayout(rule, relaxed).obeys(block);
    }

    private boolean obeys(Type.Struct struct) {
        if (!checked.add(struct.id())) {
            return true;
        }
        List<Type.Member> members = new ArrayList<>(struct.members());
        members.sort(Comparator.comparingInt(Type.Member::offset));
        long free = 0;
        for (Type.Member member : members) {
            Type type = member.type();
            int alignment = alignment(type, member);
            long end = member.offset() + size(type, member);
            boolean placed = member.offset() % alignment == 0;
            if (relaxed && rule != Alignment.SCALAR && type instanceof Type.Vector vector) {
                boolean straddles = size(type, member) <= VECTOR_BYTES
                        ? member.offset() / VECTOR_BYTES != (end - 1) / VECTOR_BYTES
                        : member.offset() % VECTOR_BYTES != 0;
                placed = member.offset() % bytes(vector.component()) == 0 && !straddles;
            }
            if (!placed || member.offset() < free || !stridesObey(type, member)) {
                return false;
            }
            boolean padded = rule != Alignment.SCALAR && !(type instanceof Type.Vector);
            free = padded ? Math.ceilDiv(end, alignment) * alignment : end;
        }
        return true;
    }

    private boolean stridesObey(Type type, Type.Member member) {
        return switch (type) {
            case Type.Array array ->
                array.stride() % alignment(type, member) == 0 && stridesObey(array.element(), member);
            case Type.RuntimeArray array ->
                array.stride() % alignment(type, member) == 0 && stridesObey(array.element(), member);
            case Type.Matrix _ -> member.matrixStride() % alignment(type, member) == 0;
            case Type.Struct struct -> obeys(struct);
            default -> true;
        };
    }

    private int alignment(Type type, Type.Member member) {
        return switch (type) {
            case Type.Vector vector -> vectorAlignment(vector.component(), vector.count());
            case Type.Matrix matrix ->
                extend(vectorAlignment(
                        matrix.column().component(),
                        member.rowMajor() ? matrix.count() : matrix.column().count()));
            case Type.Array _, Type.RuntimeArray _ -> extend(alignment(type.part(0), member));
            case Type.Struct struct -> {
                Integer known = alignments.get(struct.id());
                int most = known != null
                        ? known
                        : extend(struct.members().stream()
                                .mapToInt(inner -> alignment(inner.type(), inner))
                                .max()
                                .orElse(1));
                alignments.put(struct.id(), most);
                yield most;
            }
            default -> bytes(type);
        };
    }

    private int vectorAlignment(Type component, int count) {
        return bytes(component) * (rule == Alignment.SCALAR ? 1 : count == 2 ? 2 : 4);
    }

    private int extend(int alignment) {
        return rule == Alignment.EXTENDED ? Math.max(alignment, VECTOR_BYTES) : alignment;
    }

    private long size(Type type, Type.Member member) {
        return switch (type) {
            case Type.Vector vector -> (long) vector.count() * bytes(vector.component());
            case Type.Matrix matrix -> {
                long lines = member.rowMajor() ? matrix.column().count() : matrix.count();
                long across =
                        member.rowMajor() ? matrix.count() : matrix.column().count();
                yield (lines - 1) * member.matrixStride()
                        + across * bytes(matrix.column().component());
            }
            case Type.Array array -> (array.length() - 1L) * array.stride() + size(array.element(), member);
            case Type.RuntimeArray _ -> 0;
            case Type.Struct struct -> {
                Long known = sizes.get(struct.id());
                long end = known != null
                        ? known
                        : struct.members().stream()
                                .mapToLong(inner -> inner.offset() + size(inner.type(), inner))
                                .max()
                                .orElse(0);
                sizes.put(struct.id(), end);
                yield end;
            }
            default -> bytes(type);
        };
    }

    private static int bytes(Type type) {
        return type instanceof Type.Scalar scalar ? Math.ceilDiv(scalar.width(), Byte.SIZE) : Long.BYTES;
    }
}
