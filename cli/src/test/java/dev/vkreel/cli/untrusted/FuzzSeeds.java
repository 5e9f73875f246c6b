package dev.vkreel.cli.untrusted;

import static dev.vkreel.cli.untrusted.Forgery.concat;

import com.github.luben.zstd.Zstd;
import dev.vkreel.trace.Event;
import dev.vkreel.vulkan.call.CreateShaderModule;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Makes Jazzer's first inputs from good traces: {@code FuzzSeeds FOLDER TRACE...}. */
public final class FuzzSeeds {
    private static final int PREAMBLE = 12;
    private static final int CHUNK_HEADER = 24;
    private static final String PROFILE = """
            {"capabilities": {
              "a": {"extensions": {"VK_KHR_swapchain": 1},
                "features": {"VkPhysicalDeviceFeatures2": {"features": {"wideLines": true}}, "VkPhysicalDeviceVulkan12Features": {"hostQueryReset": 1}},
                "properties": {"VkPhysicalDeviceProperties": {"deviceName": "x", "limits": {"maxViewports": "0x10", "lineWidthRange": [1, 8.5],
                  "maxComputeWorkGroupSize": [1, 2, -3], "framebufferColorSampleCounts": ["VK_SAMPLE_COUNT_4_BIT", 8]}}},
                "formats": {"VK_FORMAT_R8_UNORM": {"VkFormatProperties": {"bufferFeatures": ["VK_FORMAT_FEATURE_VERTEX_BUFFER_BIT"]}}}},
              "b": {}},
             "profiles": {"VP_a": {"api-version": "1.3.0", "capabilities": ["a"]},
              "VP_b": {"api-version": "1.0", "profiles": ["VP_a", "VP_KHR_roadmap_2022"], "capabilities": [["a", "b"]]}}}
            """;

    private FuzzSeeds() {}

    public static void main(String[] arguments) throws IOException {
        Path folder = Path.of(arguments[0]);
        save(folder, FuzzTarget.PROFILE, PROFILE.getBytes(StandardCharsets.UTF_8));
        for (String name : List.of(arguments).subList(1, arguments.length)) {
            for (byte[] chunk : chunks(Path.of(name))) save(folder, FuzzTarget.TRACE, chunk);
            for (List<Event> events : Sweep.byInstance(Path.of(name))) {
                for (CreateShaderModule create : Released.only(CreateShaderModule.class, events))
                    save(folder, FuzzTarget.SPIRV, create.pCreateInfo().pCode().toArray());
                // The description of the device would be most of the bytes.
                events.removeIf(Event.DeviceSeen.class::isInstance);
                List<byte[]> chunks = chunks(Sweep.write(events, folder.resolve("seed.reel")));
                save(
                        folder,
                        FuzzTarget.CALLS,
                        concat(chunks.subList(1, chunks.size() - 1).toArray(byte[][]::new)));
            }
        }
    }

    private static List<byte[]> chunks(Path trace) throws IOException {
        byte[] file = Files.readAllBytes(trace);
        ByteBuffer fields = ByteBuffer.wrap(file).order(ByteOrder.LITTLE_ENDIAN);
        List<byte[]> chunks = new ArrayList<>();
        for (int at = PREAMBLE, end; at + CHUNK_HEADER < file.length; at = end) {
            end = at + CHUNK_HEADER + fields.getInt(at + 8);
            chunks.add(Zstd.decompress(Arrays.copyOfRange(file, at + CHUNK_HEADER, end), fields.getInt(at + 12)));
        }
        return chunks;
    }

    private static void save(Path folder, FuzzTarget target, byte[] input) throws IOException {
        Path own = Files.createDirectories(folder.resolve(target.folderName()));
        Files.write(own.resolve(Integer.toHexString(Arrays.hashCode(input))), input);
    }
}
