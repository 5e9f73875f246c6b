package dev.vkreel.samples.scenes;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Adapter;
import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Sample;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.lwjgl.system.Struct;
import org.lwjgl.vulkan.*;

/** Enables every feature that the device offers, as some engines do, and then draws one triangle. */
public final class AllFeatures implements Sample {
    private static final String VERTEX = """
            layout(push_constant) uniform Push { float frame; };
            layout(location = 0) out vec4 color;
            void main() {
                color = vec4(hue(gl_VertexIndex / 3.0 + frame / 120), 1);
                gl_Position = vec4(vec2[](vec2(0, -0.75), vec2(0.75, 0.75), vec2(-0.75, 0.75))[gl_VertexIndex], 0, 1);
            }
            """;
    private static final List<Class<? extends Struct<?>>> CORE = List.of(
            VkPhysicalDeviceFeatures.class,
            VkPhysicalDeviceVulkan11Features.class,
            VkPhysicalDeviceVulkan12Features.class,
            VkPhysicalDeviceVulkan13Features.class);

    /** Extensions whose feature struct is not named after them. */
    private static final Map<String, String> IRREGULAR = Map.of(
            "VK_EXT_image_2d_view_of_3d", "VkPhysicalDeviceImage2DViewOf3DFeaturesEXT",
            "VK_KHR_global_priority", "VkPhysicalDeviceGlobalPriorityQueryFeaturesKHR");

    @Override
    public Needs needs() {
        return Needs.vulkan(VK_API_VERSION_1_3);
    }

    @Override
    public Needs needs(Adapter adapter) {
        Map<String, Needs.Feature> features = new LinkedHashMap<>();
        CORE.forEach(struct -> members(struct).forEach(feature -> features.put(feature.name(), feature)));
        List<String> extensions = new ArrayList<>();
        // Where two structs hold the same feature, only one of them may be in the chain.
        for (String extension : adapter.extensions().stream().sorted().toList()) {
            List<Needs.Feature> members =
                    featureStruct(extension).map(AllFeatures::members).orElse(List.of());
            if (!members.isEmpty()
                    && !needsSurface(extension)
                    && members.stream().noneMatch(member -> features.containsKey(member.name()))) {
                members.forEach(member -> features.put(member.name(), member));
                extensions.add(extension);
            }
        }
        // Others depend on these, which have no features.
        Stream.of("VK_KHR_pipeline_library", "VK_KHR_deferred_host_operations", "VK_EXT_global_priority")
                .filter(adapter.extensions()::contains)
                .forEach(extensions::add);
        return new Needs(VK_API_VERSION_1_3, extensions, adapter.supported(List.copyOf(features.values())), true);
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Pass pass = Pass.color(gpu);
        Pipeline pipeline = pass.pipeline(VERTEX, Glsl.COLOR).create();
        return pass.frame((commands, frame) -> pipeline.draw(commands, 3, frame));
    }

    private static boolean needsSurface(String extension) {
        return extension.contains("swapchain") || extension.contains("present");
    }

    private static List<Needs.Feature> members(Class<? extends Struct<?>> struct) {
        return Arrays.stream(struct.getMethods())
                .filter(method -> Arrays.equals(method.getParameterTypes(), new Class<?>[] {boolean.class}))
                .map(Method::getName)
                .distinct()
                .sorted()
                .map(name -> new Needs.Feature(struct, name))
                .toList();
    }

    /** For {@code VK_EXT_depth_clip_enable} it is {@code VkPhysicalDeviceDepthClipEnableFeaturesEXT}. */
    @SuppressWarnings("unchecked") // Every class of such a name is a struct.
    private static Optional<Class<? extends Struct<?>>> featureStruct(String extension) {
        List<String> words = List.of(extension.split("_", -1));
        String topic = words.stream()
                .skip(2)
                .map(word -> Character.toUpperCase(word.charAt(0)) + word.substring(1))
                .collect(Collectors.joining());
        String name = IRREGULAR.getOrDefault(extension, "VkPhysicalDevice" + topic + "Features" + words.get(1));
        try {
            return Optional.of((Class<? extends Struct<?>>) Class.forName("org.lwjgl.vulkan." + name));
        } catch (ClassNotFoundException hasNoFeatures) {
            return Optional.empty();
        }
    }
}
