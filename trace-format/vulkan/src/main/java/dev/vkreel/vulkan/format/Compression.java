package dev.vkreel.vulkan.format;

/** The families of block compression. EAC comes with the feature {@code textureCompressionETC2}. */
public enum Compression {
    NONE,
    BC,
    ETC2,
    EAC,
    ASTC_LDR,
    ASTC_HDR,
    PVRTC
}
