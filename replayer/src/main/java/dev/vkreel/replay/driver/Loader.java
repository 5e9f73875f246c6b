package dev.vkreel.replay.driver;

import dev.vkreel.vulkan.device.Refusal;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.lwjgl.system.linux.DynamicLinkLoader;

/** The system's Vulkan loader, opened once so that it never loads vkreel's own capture layer. */
public final class Loader {
    private static final String CAPTURE_LAYER = "VK_LAYER_VKREEL_capture";
    private static final int RLIMIT_CORE = 4;
    private static final int PR_SET_PDEATHSIG = 1;
    private static final int SIGKILL = 9;

    private static long getInstanceProcAddr;

    private Loader() {}

    /** Throws {@link Refusal} when no loader is installed. */
    static synchronized long getInstanceProcAddr() {
        if (getInstanceProcAddr == 0) {
            hideCaptureLayer();
            getInstanceProcAddr = symbol("libvulkan.so.1", "vkGetInstanceProcAddr");
            if (getInstanceProcAddr == 0)
                throw new Refusal(
                        "no Vulkan loader (libvulkan.so.1) is installed; install it with a driver, or use --device soft");
        }
        return getInstanceProcAddr;
    }

    /** Makes this process leave no core file when a driver crashes, and end when its parent does, if the calling thread lives. */
    public static void makeExpendable() {
        try (Marshal m = new Marshal((_, id) -> id)) {
            Invoke.call(symbol("libc.so.6", "setrlimit"), RLIMIT_CORE, m.allocate(2, Long.BYTES), 0, 0, 0, 0);
            Invoke.call(symbol("libc.so.6", "prctl"), PR_SET_PDEATHSIG, SIGKILL, 0, 0, 0, 0);
        }
    }

    private static void hideCaptureLayer() {
        for (String variable : List.of("VK_INSTANCE_LAYERS", "VK_LOADER_LAYERS_ENABLE")) {
            String layers = System.getenv(variable);
            if (layers != null && layers.contains(CAPTURE_LAYER)) {
                setenv(
                        variable,
                        Arrays.stream(layers.split("[:,]"))
                                .filter(layer -> !layer.equals(CAPTURE_LAYER))
                                .collect(Collectors.joining(variable.equals("VK_INSTANCE_LAYERS") ? ":" : ",")));
            }
        }
        // A wildcard may still load the layer, which then records nothing.
        setenv("VKREEL_DISABLE", "1");
    }

    private static void setenv(String variable, String value) {
        try (Marshal m = new Marshal((_, id) -> id)) {
            Invoke.call(symbol("libc.so.6", "setenv"), m.text(variable), m.text(value), 1, 0, 0, 0);
        }
    }

    private static long symbol(String library, String name) {
        try (Marshal m = new Marshal((_, id) -> id)) {
            long handle = DynamicLinkLoader.ndlopen(m.text(library), DynamicLinkLoader.RTLD_LAZY);
            return handle == 0 ? 0 : DynamicLinkLoader.ndlsym(handle, m.text(name));
        }
    }
}
