package dev.vkreel.vulkan.table;

import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.*;

import dev.vkreel.vulkan.HiddenExtensions;
import dev.vkreel.vulkan.call.*;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class ApiTableTest {
    @Test
    void everyCoreCommandHasARecord() {
        List<String> core = Table.read("requirements.txt").stream()
                .filter(provider -> provider.word(0).equals("version"))
                .flatMap(version -> version.children().stream())
                .filter(item -> item.word(0).equals("command"))
                .map(item -> item.word(1))
                .distinct()
                .toList();

        assertThat(core).hasSize(234);
        assertThat(Arrays.stream(Command.values()).map(Command::name)).containsAll(core);
    }

    @Test
    void anAliasSharesItsRecordAndKeepsItsOwnNumber() {
        Call call = CmdDrawIndirectCount.ZERO.withCommand(Command.vkCmdDrawIndirectCountAMD);

        assertThat(call.command().canonical()).isEqualTo(Command.vkCmdDrawIndirectCount);
        assertThat(Command.byId(call.command().id())).isEqualTo(Command.vkCmdDrawIndirectCountAMD);
    }

    @Test
    void anExtensionThatNeedsAHiddenOneIsHiddenToo() {
        assertThat(HiddenExtensions.reasons())
                .containsKeys("VK_KHR_ray_tracing_pipeline", "VK_HUAWEI_invocation_mask")
                .doesNotContainKeys(
                        "VK_KHR_swapchain", "VK_KHR_wayland_surface", "VK_EXT_mesh_shader", "VK_EXT_shader_object");
    }

    @Test
    void valuesAndFlagsHaveTheirNames() {
        assertThat(EnumNames.of("VkResult", -1000001004)).isEqualTo("VK_ERROR_OUT_OF_DATE_KHR");
        assertThat(EnumNames.of("VkBufferUsageFlags", 0x81))
                .isEqualTo("VK_BUFFER_USAGE_TRANSFER_SRC_BIT|VK_BUFFER_USAGE_VERTEX_BUFFER_BIT");
        assertThat(EnumNames.of("VkAccessFlags2", 0x100000000L)).isEqualTo("VK_ACCESS_2_SHADER_SAMPLED_READ_BIT");
        assertThat(EnumNames.of("VkFormat", 987654)).isEqualTo("987654");
        assertThat(EnumNames.value("VkFormat", "VK_FORMAT_A8_UNORM_KHR")).isEqualTo(1000470001L);
    }
}
