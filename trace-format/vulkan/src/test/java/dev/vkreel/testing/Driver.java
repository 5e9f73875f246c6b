package dev.vkreel.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;

/** The two real drivers that tests take their expected values from. A missing one fails the test. */
public enum Driver {
    LAVAPIPE("llvmpipe", "/usr/share/vulkan/icd.d", "lvp_icd", "mesa-vulkan-drivers"),
    SWIFTSHADER("swiftshader", "/usr/lib/chromium", "vk_swiftshader_icd", "chromium-common");

    private final String deviceName;
    private final String folder;
    private final String manifestPrefix;
    private final String debianPackage;

    Driver(String deviceName, String folder, String manifestPrefix, String debianPackage) {
        this.deviceName = deviceName;
        this.folder = folder;
        this.manifestPrefix = manifestPrefix;
        this.debianPackage = debianPackage;
    }

    /** The part of the device's name that {@code --device} takes. */
    public String deviceName() {
        return deviceName;
    }

    public Path manifest() {
        try (Stream<Path> files = Files.list(Path.of(folder))) {
            return files.filter(file -> file.getFileName().toString().startsWith(manifestPrefix))
                    .filter(file -> !file.toString().contains("i686"))
                    .findFirst()
                    .orElseThrow(() -> new AssertionError(this + " is missing: install " + debianPackage));
        } catch (IOException e) {
            throw new UncheckedIOException(this + " is missing: install " + debianPackage, e);
        }
    }

    /** Variables that leave a process with this driver alone. */
    public Map<String, String> environment() {
        return Map.of("VK_ICD_FILENAMES", manifest().toString());
    }
}
