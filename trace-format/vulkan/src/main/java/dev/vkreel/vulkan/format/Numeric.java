package dev.vkreel.vulkan.format;

/** How the bits of a component stand for a number. */
public enum Numeric {
    UNORM,
    SNORM,
    USCALED,
    SSCALED,
    UINT,
    SINT,
    UFLOAT,
    SFLOAT,
    SRGB,
    SFIXED5,
    BOOL;

    /** Whether shaders see an integer, not a float. */
    public boolean isInteger() {
        return this == UINT || this == SINT || this == BOOL;
    }

    public boolean isFloat() {
        return this == UFLOAT || this == SFLOAT;
    }

    public boolean isSigned() {
        return this == SNORM || this == SSCALED || this == SINT || this == SFLOAT || this == SFIXED5;
    }
}
