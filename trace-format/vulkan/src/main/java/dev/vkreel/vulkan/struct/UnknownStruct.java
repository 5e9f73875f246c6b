package dev.vkreel.vulkan.struct;

import dev.vkreel.vulkan.codec.Encoder;
import dev.vkreel.vulkan.codec.MalformedException;

/**
 * Stands in a chain for a struct whose members are not available.
 *
 * @param recorded false when the layer did not know it either; true when a newer vkreel stored it
 */
public record UnknownStruct(int sType, boolean recorded) implements Chained {
    @Override
    public void writeMembers(Encoder out) {
        throw new MalformedException("the trace holds a struct of type " + sType + " that only a newer vkreel knows");
    }
}
