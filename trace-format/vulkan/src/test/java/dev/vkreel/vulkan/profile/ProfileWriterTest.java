package dev.vkreel.vulkan.profile;

import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.struct.*;
import java.io.IOException;
import java.io.StringWriter;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Devices that the Vulkan Profiles schema cannot take as they are. */
class ProfileWriterTest {
    @Test
    void theSchemaGetsNamedEnumsDistinctQueueFamiliesAndAProfileName() throws IOException {
        DeviceDescription device = new DeviceDescription(
                new VkPhysicalDeviceProperties2(
                        Chain.of(
                                VkPhysicalDeviceDriverProperties.ZERO,
                                VkPhysicalDeviceLayeredApiPropertiesListKHR.ZERO),
                        VkPhysicalDeviceProperties.ZERO.withDeviceName("显卡")),
                VkPhysicalDeviceFeatures2.ZERO,
                VkPhysicalDeviceMemoryProperties.ZERO,
                List.of(VkQueueFamilyProperties.ZERO, VkQueueFamilyProperties.ZERO),
                List.of(),
                Map.of(VK_FORMAT_R8_UNORM, VkFormatProperties3.ZERO, 7777, VkFormatProperties3.ZERO));
        ObjectMapper mapper = new ObjectMapper();
        StringWriter text = new StringWriter();
        try (JsonGenerator json = mapper.createGenerator(text)) {
            json.writeStartObject();
            ProfileWriter.write(json, List.of(device));
        }

        JsonNode file = mapper.readTree(text.toString());
        JsonNode block = file.at("/capabilities/device");
        assertThat(file.get("profiles").fieldNames().next()).matches("VP_[A-Z0-9]+_[A-Za-z0-9_]+");
        assertThat(block.get("queueFamiliesProperties")).hasSize(1);
        assertThat(block.get("formats").fieldNames()).toIterable().containsExactly("VK_FORMAT_R8_UNORM");
        assertThat(block.get("properties").toString())
                .contains("driverName")
                .doesNotContain("driverID", "pLayeredApis");
    }
}
