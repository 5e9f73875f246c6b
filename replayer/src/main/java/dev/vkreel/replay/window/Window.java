package dev.vkreel.replay.window;

import static org.lwjgl.glfw.GLFW.*;

import dev.vkreel.replay.picture.Picture;
import dev.vkreel.trace.TraceException;
import org.jspecify.annotations.Nullable;
import org.lwjgl.glfw.GLFWVulkan;

/** A GLFW window that takes the size of the pictures that it shows. Once the user closes it, it shows no more. */
public final class Window implements AutoCloseable {
    private final long handle;
    private @Nullable Presenter presenter;
    private int width;
    private int height;

    private Window(long handle) {
        this.handle = handle;
    }

    public static Window open(String title) {
        if (!glfwInit())
            throw new TraceException("cannot open a window: there is no display; set DISPLAY, or leave out --window");
        glfwWindowHint(GLFW_CLIENT_API, GLFW_NO_API);
        glfwWindowHint(GLFW_VISIBLE, GLFW_FALSE);
        glfwWindowHint(GLFW_RESIZABLE, GLFW_FALSE);
        long handle = GLFWVulkan.glfwVulkanSupported() ? glfwCreateWindow(1, 1, title, 0, 0) : 0;
        if (handle == 0) {
            glfwTerminate();
            throw new TraceException(
                    "cannot open a window: no Vulkan driver can present to this display; install one, or leave out --window");
        }
        return new Window(handle);
    }

    public boolean isOpen() {
        return !glfwWindowShouldClose(handle);
    }

    public void show(Picture picture) {
        if (!isOpen()) return;
        if (picture.width() != width || picture.height() != height) {
            width = picture.width();
            height = picture.height();
            glfwSetWindowSize(handle, width, height);
            glfwShowWindow(handle);
        }
        if (presenter == null) presenter = Presenter.open(handle);
        presenter.present(picture);
        glfwPollEvents();
        if (!isOpen()) glfwHideWindow(handle);
    }

    @Override
    public void close() {
        if (presenter != null) presenter.close();
        glfwDestroyWindow(handle);
        glfwTerminate();
    }
}
