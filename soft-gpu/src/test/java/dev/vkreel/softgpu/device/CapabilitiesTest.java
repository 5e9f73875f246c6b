package dev.vkreel.softgpu.device;

import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.softgpu.SoftGpu;
import dev.vkreel.softgpu.harness.Covers;
import dev.vkreel.softgpu.harness.Gpu;
import dev.vkreel.testing.Program;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.feature.Provider;
import dev.vkreel.vulkan.profile.Limits;
import dev.vkreel.vulkan.profile.Target;
import dev.vkreel.vulkan.profile.Targets;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.Members;
import dev.vkreel.vulkan.table.Table;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;

/** Holds what soft advertises against the registry, and against what it implements. */
class CapabilitiesTest {
    private static final DeviceDescription SOFT = Capabilities.description();
    private static final Target TARGET = Target.of(SOFT);

    /** Commands that exist only together with an extension that soft lacks, or with a feature that it leaves off. */
    private static final String NEEDS_MORE =
            ".*(VK_NV_|surface|swapchain|conservative|sample_locations|descriptor_buffer|blend_operation).*";

    private static final String NOT_OFFERED = ".*(RasterizationStream).*";

    @Test
    void itHasEveryFeatureOfVulkan10AndAllThatItsVersionAndExtensionsRequire() {
        assertThat(Members.of(VkPhysicalDeviceFeatures.class))
                .hasSize(55)
                .allMatch(
                        member -> Boolean.TRUE.equals(member.get(SOFT.features().features())));
        assertThat(SOFT.apiVersion()).isEqualTo(VK_API_VERSION_1_4);
        assertThat(TARGET.unmetObligations()).isEmpty();
    }

    @Test
    void ofTheCoreFeaturesOnlyThreeAreOff() {
        assertThat(Feature.all())
                .filteredOn(feature -> feature.coreVersion() != 0 && !TARGET.has(feature))
                .extracting(Feature::name)
                .containsExactlyInAnyOrder(
                        "protectedMemory", "bufferDeviceAddressMultiDevice", "textureCompressionASTC_HDR");
    }

    @Test
    void everyAdvertisedFeatureIsCoveredByATest() throws Exception {
        Path root = Program.CHECKOUT.resolve("soft-gpu/src/test/java");
        Set<Feature> covered = new TreeSet<>();
        try (Stream<Path> files = Files.walk(root)) {
            for (Path file :
                    files.filter(each -> each.toString().endsWith("Test.java")).toList()) {
                String name =
                        root.relativize(file).toString().replace(".java", "").replace('/', '.');
                for (Method method :
                        Class.forName(name, false, getClass().getClassLoader()).getDeclaredMethods()) {
                    Covers covers = method.getAnnotation(Covers.class);
                    boolean runs = method.isAnnotationPresent(Test.class)
                            || method.isAnnotationPresent(ParameterizedTest.class);
                    if (covers != null && runs) covered.addAll(Feature.setOf(covers.value()));
                }
            }
        }
        assertThat(TARGET.features())
                .filteredOn(feature -> !covered.contains(feature))
                .as("advertised, but not covered")
                .isEmpty();
        assertThat(covered)
                .filteredOn(feature -> !TARGET.has(feature))
                .as("covered, but not advertised")
                .isEmpty();
    }

    @Test
    void everyLimitReachesWhatItsVersionRequires() {
        Limits least = Targets.resolve("vulkan-1.4", _ -> {}).getFirst().properties();
        assertThat(least.values())
                .isNotEmpty()
                .allSatisfy((name, value) -> assertThat(TARGET.properties().allows(name, value))
                        .as(name)
                        .isTrue());
    }

    @Test
    void noLimitIsBelowThatOfBothDrivers() {
        for (Members.Member limit : Members.of(VkPhysicalDeviceLimits.class)) {
            if (!limit.name().startsWith("max") || limit.type() != int.class) continue;
            Function<Gpu, Long> value = gpu -> Integer.toUnsignedLong(
                    (Integer) limit.get(gpu.backend().description().limits()));

            assertThat(value.apply(Gpu.soft()))
                    .as(limit.name())
                    .isGreaterThanOrEqualTo(Math.min(value.apply(Gpu.lavapipe()), value.apply(Gpu.swiftShader())));
        }
    }

    /** With all arguments zero most calls are invalid, but none may be unknown. */
    @Test
    void itKnowsEveryCommandOfWhatItAdvertises() throws ClassNotFoundException {
        List<String> unknown = new ArrayList<>();
        int tried = 0;
        for (Table.Line provider : Table.read("requirements.txt")) {
            Provider known = Provider.find(provider.word(1));
            if (known == null || known.isInstanceExtension() || !TARGET.has(known)) continue;
            for (Table.Line item : provider.children()) {
                if (!item.word(0).equals("command")
                        || item.get("depends").matches(NEEDS_MORE)
                        || item.word(1).matches(NOT_OFFERED)) continue;
                tried++;
                if (isUnknown(Command.valueOf(item.word(1)).canonical())) unknown.add(item.word(1));
            }
        }

        assertThat(tried).isGreaterThan(300);
        assertThat(unknown).isEmpty();
    }

    private static boolean isUnknown(Command command) throws ClassNotFoundException {
        Call call = Members.zero(
                Class.forName(Call.class.getPackageName() + "." + command.name().substring("vk".length()))
                        .asSubclass(Call.class));
        try (Gpu gpu = new Gpu(new SoftGpu())) {
            if (call instanceof Cmd recorded) gpu.run(recorded);
            else gpu.backend().execute(call);
            return false;
        } catch (InvalidCall _) {
            return false;
        } catch (Refusal refusal) {
            return refusal.getMessage().matches(".*soft lacks (this command|vk.*)");
        }
    }
}
