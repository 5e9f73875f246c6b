package dev.vkreel.cli.startup;

import java.io.IOException;
import java.io.InputStream;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassFileVersion;
import java.lang.classfile.ClassHierarchyResolver;
import java.lang.classfile.ClassModel;
import java.lang.classfile.ClassTransform;
import java.lang.classfile.CodeTransform;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Collections;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;

/** {@code Libraries FOLDER} makes the jars in that folder quick to load. */
public final class Libraries {
    private static final String ARCHITECTURE = System.getProperty("os.arch");

    private Libraries() {}

    public static void main(String[] arguments) throws IOException {
        Path folder = Path.of(arguments[0]);
        extract(
                jar(folder, "zstd-jni-*.jar"),
                "linux/" + ARCHITECTURE + "/libzstd-jni",
                folder.resolve(NativeLibraries.ZSTD));
        extract(
                jar(folder, "lwjgl-[0-9]*-natives-*.jar"),
                "/" + NativeLibraries.LWJGL,
                folder.resolve(NativeLibraries.LWJGL));
        upgrade(jar(folder, "picocli-*.jar"));
    }

    private static Path jar(Path folder, String pattern) throws IOException {
        try (DirectoryStream<Path> jars = Files.newDirectoryStream(folder, pattern)) {
            return jars.iterator().next();
        }
    }

    private static void extract(Path jar, String partOfName, Path file) throws IOException {
        try (ZipFile zip = new ZipFile(jar.toFile())) {
            ZipEntry library = zip.stream()
                    .filter(entry -> entry.getName().contains(partOfName)
                            && entry.getName().endsWith(".so"))
                    .findFirst()
                    .orElseThrow(() -> new IOException(jar + " has no library for " + ARCHITECTURE));
            Files.copy(zip.getInputStream(library), file, StandardCopyOption.REPLACE_EXISTING);
        }
    }

    /**
     * Picocli's class files are those of Java 5, which the JVM's cache does not take, so each start would parse and
     * verify some 170 of them. They get stack maps and a newer version number; their code stays as it is.
     */
    private static void upgrade(Path jar) throws IOException {
        Path upgraded = jar.resolveSibling(jar.getFileName() + ".new");
        try (URLClassLoader loader = new URLClassLoader(new URL[] {jar.toUri().toURL()});
                ZipFile in = new ZipFile(jar.toFile());
                ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(upgraded))) {
            ClassFile files = ClassFile.of(
                    ClassFile.StackMapsOption.GENERATE_STACK_MAPS,
                    ClassFile.ClassHierarchyResolverOption.of(ClassHierarchyResolver.ofClassLoading(loader)));
            for (ZipEntry entry : Collections.list(in.entries())) {
                out.putNextEntry(new ZipEntry(entry.getName()));
                try (InputStream content = in.getInputStream(entry)) {
                    byte[] bytes = content.readAllBytes();
                    out.write(entry.getName().endsWith(".class") ? upgraded(files, bytes) : bytes);
                }
            }
        }
        Files.move(upgraded, jar, StandardCopyOption.ATOMIC_MOVE);
    }

    private static byte[] upgraded(ClassFile files, byte[] bytes) {
        ClassModel model = files.parse(bytes);
        if (model.majorVersion() >= ClassFile.JAVA_7_VERSION) return bytes;
        ClassTransform version = (builder, element) -> builder.with(
                element instanceof ClassFileVersion ? ClassFileVersion.of(ClassFile.JAVA_7_VERSION, 0) : element);
        return files.transformClass(
                model, version.andThen(ClassTransform.transformingMethodBodies(CodeTransform.ACCEPT_ALL)));
    }
}
