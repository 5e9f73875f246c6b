package dev.vkreel.vulkan.feature;

/** Packed Vulkan version numbers. */
public final class ApiVersion {
    private ApiVersion() {}

    public static int of(int major, int minor, int patch) {
        return major << 22 | minor << 12 | patch;
    }

    /** Without its patch and variant, so that it compares with the {@code VK_API_VERSION} constants. */
    public static int release(int version) {
        return version & 0x1FFFF000;
    }

    /** Such as {@code 1.3}. */
    public static String text(int version) {
        return (version >>> 22 & 0x7F) + "." + (version >>> 12 & 0x3FF);
    }

    /** Such as {@code 1.3.230}. */
    public static String fullText(int version) {
        return text(version) + "." + (version & 0xFFF);
    }
}
