package dev.vkreel.softgpu.shader.translate;

import dev.vkreel.softgpu.shader.ir.Node;
import dev.vkreel.spirv.Type;
import java.util.List;

/** What a SPIR-V id stands for. The type of a pointer is what it points to. */
sealed interface Value {
    /** The result of an instruction that has none. */
    Value NONE = new Data(new Type.Opaque(0, 0), List.of());

    Type type();

    /** The part of the value that is known only when the shader runs. */
    List<Node> nodes();

    Value with(List<Node> nodes);

    /** The scalars of an object, in order; matrices by column. Images and samplers are handles. */
    record Data(Type type, List<Node> nodes) implements Value {
        @Override
        public Value with(List<Node> nodes) {
            return new Data(type, nodes);
        }
    }

    /** Points into a variable that is held in slots: at whichever of the starts the choice selects. */
    record Local(Type type, int variable, List<Integer> starts, Node choice) implements Value {
        @Override
        public List<Node> nodes() {
            return List.of(choice);
        }

        @Override
        public Value with(List<Node> nodes) {
            return new Local(type, variable, starts, nodes.getFirst());
        }
    }

    /** Points to a descriptor or an array of them. */
    record Descriptors(Type type, int storageClass, Node handle) implements Value {
        @Override
        public List<Node> nodes() {
            return List.of(handle);
        }

        @Override
        public Value with(List<Node> nodes) {
            return new Descriptors(type, storageClass, nodes.getFirst());
        }
    }

    /** Points to bytes. A device address is the whole pointer; any other address is an offset from the handle. */
    record Memory(Type type, int storageClass, Node handle, Node address, Layout layout) implements Value {
        @Override
        public List<Node> nodes() {
            return address.kind().isWide() ? List.of(address) : List.of(handle, address);
        }

        @Override
        public Value with(List<Node> nodes) {
            return new Memory(
                    type, storageClass, nodes.size() == 1 ? handle : nodes.getFirst(), nodes.getLast(), layout);
        }
    }
}
