package dev.vkreel.replay.driver;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.call.Command;
import java.util.Objects;
import java.util.function.Consumer;
import org.lwjgl.system.MemoryStack;
import org.lwjgl.vulkan.VkDebugUtilsMessengerCallbackDataEXT;
import org.lwjgl.vulkan.VkDebugUtilsMessengerCallbackEXT;
import org.lwjgl.vulkan.VkDebugUtilsMessengerCreateInfoEXT;

/** Passes the validation layer's messages to a listener. */
final class Messenger implements AutoCloseable {
    static final String LAYER = "VK_LAYER_KHRONOS_validation";

    private final VkDebugUtilsMessengerCallbackEXT callback;
    private volatile boolean listening = true;

    Messenger(Consumer<ValidationMessage> listener) {
        callback = VkDebugUtilsMessengerCallbackEXT.create((severity, _, address, _) -> {
            VkDebugUtilsMessengerCallbackDataEXT data = VkDebugUtilsMessengerCallbackDataEXT.create(address);
            if (listening) {
                listener.accept(new ValidationMessage(
                        severity == VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
                        Objects.requireNonNullElse(data.pMessageIdNameString(), ""),
                        Objects.requireNonNullElse(data.pMessageString(), "")));
            }
            return VK_FALSE;
        });
    }

    /** Starts listening to an instance, through a messenger object with the given id. */
    void attach(Session session, long instance, long id) {
        try (MemoryStack stack = MemoryStack.stackPush()) {
            var info = VkDebugUtilsMessengerCreateInfoEXT.calloc(stack)
                    .sType$Default()
                    .messageSeverity(VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT
                            | VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT)
                    .messageType(VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT)
                    .pfnUserCallback(callback);
            var handle = stack.callocPointer(1);
            long create = session.function(instance, Command.vkCreateDebugUtilsMessengerEXT);
            Invoke.call(
                    create,
                    session.handle(VK_OBJECT_TYPE_INSTANCE, instance),
                    info.address(),
                    0,
                    handle.address(),
                    0,
                    0);
            session.adopt(instance, VK_OBJECT_TYPE_DEBUG_UTILS_MESSENGER_EXT, id, handle.get(0));
        }
    }

    void mute() {
        listening = false;
    }

    @Override
    public void close() {
        callback.free();
    }
}
