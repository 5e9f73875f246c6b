package dev.vkreel.cli.startup;

import java.io.File;

/**
 * The native parts of zstd-jni and LWJGL, kept as files in {@code lib/} beside the jar. Left alone, those libraries
 * search every jar for them and copy them to the temporary folder at each start.
 */
public final class NativeLibraries {
    static final String ZSTD = "libzstd-jni.so";
    static final String LWJGL = "liblwjgl.so";

    private NativeLibraries() {}

    /** Points the libraries to the files, where the build has made them. */
    public static void use() {
        File folder = new File(
                new File(System.getProperty("java.class.path"))
                        .getAbsoluteFile()
                        .getParentFile(),
                "lib");
        use("ZstdNativePath", new File(folder, ZSTD));
        use("org.lwjgl.libname", new File(folder, LWJGL));
    }

    private static void use(String property, File library) {
        if (System.getProperty(property) == null && library.isFile()) System.setProperty(property, library.getPath());
    }
}
