package dev.vkreel.softgpu.geometry;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.softgpu.pipeline.GraphicsState;
import dev.vkreel.softgpu.pipeline.VertexLayout;
import dev.vkreel.vulkan.struct.*;

/** Clips, projects and culls a chunk's primitives, and makes the shapes that are left. One for each worker. */
public final class Setup {
    private static final float MAX_WIDTH = 1024;

    /** In pixels. No vertex within the guard band of a valid viewport lies further out. */
    private static final float MAX_COORDINATE = 70_000;

    private final Clipper clipper = new Clipper();
    private final int[] x = new int[Clipper.MAX_CORNERS];
    private final int[] y = new int[Clipper.MAX_CORNERS];
    private final float[] exactX = new float[Clipper.MAX_CORNERS];
    private final float[] exactY = new float[Clipper.MAX_CORNERS];
    private final float[] z = new float[Clipper.MAX_CORNERS];
    private final float[] q = new float[Clipper.MAX_CORNERS];

    private Chunk chunk = new Chunk();
    private Mesh mesh = new Mesh();
    private GraphicsState state = new GraphicsState();
    private Frame frame = new Frame(VkRect2D.ZERO, 0, false, 0);
    private int pointSizeSlot;

    private int viewport;
    private float scaleX, scaleY, scaleZ, centreX, centreY, centreZ, minDepth, maxDepth;
    private int left, top, right, bottom;
    private int provoking, layer, primitiveId;
    private boolean front;
    private float stipple;

    /**
     * What set-up needs to know of the attachments.
     *
     * @param area the pixels that may be written
     * @param depthBits of a normalised depth format; 0 for a float format or none
     */
    public record Frame(VkRect2D area, int layers, boolean multiview, int depthBits) {}

    /** Gives the number of primitives that clipping left. */
    public int run(Chunk chunk, Mesh mesh, GeometryStages stages, int[] linearSlots, Frame frame) {
        VertexLayout layout = stages.last().layout();
        this.chunk = chunk;
        this.mesh = mesh;
        this.frame = frame;
        state = stages.state;
        pointSizeSlot = layout.pointSize;
        viewport = -1;
        clipper.begin(mesh, state, layout, linearSlots);
        int survivors = 0;
        for (int p = 0; p < mesh.primitives; p++) {
            provoking = mesh.offset(p, state.provokingLast ? mesh.arity - 1 : 0);
            primitiveId = mesh.ids[p];
            layer = frame.multiview() ? chunk.view : word(layout.layer);
            // Vulkan leaves a layer that is not there undefined. Zink counts on lavapipe's taking the last.
            if (!frame.multiview() && Integer.compareUnsigned(layer, frame.layers()) >= 0) layer = frame.layers() - 1;
            if (!mesh.continues[p]) stipple = 0;
            int wanted = word(layout.viewportIndex);
            if (wanted != viewport || p == 0)
                setViewport(wanted >= 0 && wanted < GraphicsState.MAX_VIEWPORTS ? wanted : 0);
            if (layer >= 0 && layer < frame.layers() && !isCulled(p, layout.cullDistances)) survivors += primitive(p);
        }
        return survivors;
    }

    private int word(int slot) {
        return slot == VertexLayout.ABSENT ? 0 : Float.floatToRawIntBits(mesh.data[provoking + slot]);
    }

    private void setViewport(int index) {
        viewport = index;
        VkViewport view = state.viewports[index];
        clipper.setViewport(view);
        scaleX = view.width() / 2;
        scaleY = view.height() / 2;
        centreX = view.x() + scaleX;
        centreY = view.y() + scaleY;
        scaleZ = (view.maxDepth() - view.minDepth()) / (state.negativeOneToOne ? 2 : 1);
        centreZ = state.negativeOneToOne ? (view.maxDepth() + view.minDepth()) / 2 : view.minDepth();
        minDepth = state.depthClamp ? Math.max(0, Math.min(view.minDepth(), view.maxDepth())) : 0;
        maxDepth = state.depthClamp ? Math.min(1, Math.max(view.minDepth(), view.maxDepth())) : 1;
        left = firstCentre(centreX - Math.abs(scaleX));
        right = firstCentre(centreX + Math.abs(scaleX));
        top = firstCentre(centreY - Math.abs(scaleY));
        bottom = firstCentre(centreY + Math.abs(scaleY));
        narrow(state.scissors[index]);
        narrow(frame.area());
    }

    private static int firstCentre(float edge) {
        return (int) Math.ceil(edge - 0.5f);
    }

    private void narrow(VkRect2D rect) {
        left = Math.max(left, rect.offset().x());
        top = Math.max(top, rect.offset().y());
        right = (int) Math.min(
                right, rect.offset().x() + Integer.toUnsignedLong(rect.extent().width()));
        bottom = (int) Math.min(
                bottom, rect.offset().y() + Integer.toUnsignedLong(rect.extent().height()));
    }

    private boolean isCulled(int primitive, int[] distances) {
        for (int slot : distances) {
            boolean all = true;
            for (int c = 0; c < mesh.arity; c++) all &= mesh.data[mesh.offset(primitive, c) + slot] < 0;
            if (all) return true;
        }
        return false;
    }

    private int primitive(int p) {
        int count = mesh.arity;
        int any = 0;
        int all = -1;
        for (int c = 0; c < count; c++) {
            clipper.corners[c] = mesh.offset(p, c);
            int planes = clipper.outside(clipper.corners[c]);
            any |= planes;
            all &= planes;
        }
        if (all != 0) return 0;
        if (any != 0) count = clipper.clip(count, any);
        for (int c = 0; c < count; c++) {
            if (!project(c)) return 0;
        }
        front = true;
        if (count > 2) polygon(count);
        else if (count == 2) line(0, 1, 0);
        else if (count == 1) point(0, 0);
        return count > 2 ? count - 2 : Math.min(count, 1);
    }

    private boolean project(int corner) {
        float[] data = mesh.data;
        int vertex = clipper.corners[corner];
        float inverse = 1 / data[vertex + VertexLayout.W];
        float screenX = data[vertex] * inverse * scaleX + centreX;
        float screenY = data[vertex + 1] * inverse * scaleY + centreY;
        exactX[corner] = screenX;
        exactY[corner] = screenY;
        x[corner] = snap(screenX);
        y[corner] = snap(screenY);
        z[corner] = data[vertex + 2] * inverse * scaleZ + centreZ;
        q[corner] = inverse;
        return Math.abs(screenX) < MAX_COORDINATE && Math.abs(screenY) < MAX_COORDINATE;
    }

    private static int snap(double pixels) {
        return (int) Math.rint(pixels * Shape.SUBPIXELS);
    }

    /** Twice the signed area; positive when the corners run clockwise on the screen. */
    private long cross(int a, int b, int c) {
        return (long) (x[b] - x[a]) * (y[c] - y[a]) - (long) (x[c] - x[a]) * (y[b] - y[a]);
    }

    private void polygon(int count) {
        long area = 0;
        for (int c = 2; c < count; c++) area += cross(0, c - 1, c);
        front = state.frontFace == VK_FRONT_FACE_COUNTER_CLOCKWISE ? area < 0 : area > 0;
        if ((state.cullMode & (front ? VK_CULL_MODE_FRONT_BIT : VK_CULL_MODE_BACK_BIT)) != 0) return;
        if (state.polygonMode != VK_POLYGON_MODE_FILL) {
            outline(count);
            return;
        }
        for (int c = 2; c < count; c++) {
            long part = cross(0, c - 1, c);
            if (part > 0 && area > 0) triangle(0, c - 1, c);
            else if (part < 0 && area < 0) triangle(0, c, c - 1);
        }
    }

    private void outline(int count) {
        Shape slopes = chunk.nextShape();
        float bias = 0;
        if (state.depthBiasEnabled && cross(0, 1, 2) != 0) {
            planes(slopes, 0, 1, 2);
            bias = bias(slopes, 0, 1, 2);
        }
        for (int c = 0; c < count; c++) {
            if (state.polygonMode == VK_POLYGON_MODE_POINT) point(c, bias);
            else line(c, c + 1 == count ? 0 : c + 1, bias);
        }
    }

    private void triangle(int a, int b, int c) {
        Shape shape = chunk.nextShape();
        if (!outline(shape, x[a], y[a], x[b], y[b], x[c], y[c], x[c], y[c])) return;
        planes(shape, a, b, c);
        if (state.depthBiasEnabled) shape.z += bias(shape, a, b, c);
        keep(shape);
    }

    /** Planes go through the exact corners, so that coplanar triangles agree, unless snapping changed a sliver's area much. */
    private void planes(Shape shape, int a, int b, int c) {
        double snapped = (double) cross(a, b, c) / (Shape.SUBPIXELS * Shape.SUBPIXELS);
        double bx = (double) exactX[b] - exactX[a];
        double by = (double) exactY[b] - exactY[a];
        double cx = (double) exactX[c] - exactX[a];
        double cy = (double) exactY[c] - exactY[a];
        double exact = bx * cy - cx * by;
        double scale = 1 / (Math.abs(exact - snapped) < Math.abs(snapped) / 2 ? exact : snapped);
        planes(shape, a, b, c, cy * scale, -cx * scale, -by * scale, bx * scale);
    }

    private void planes(
            Shape shape, int a, int b, int c, double weight1X, double weight1Y, double weight2X, double weight2Y) {
        shape.vertex0 = clipper.corners[a];
        shape.vertex1 = clipper.corners[b];
        shape.vertex2 = clipper.corners[c];
        shape.originX = exactX[a];
        shape.originY = exactY[a];
        shape.weight1X = (float) weight1X;
        shape.weight1Y = (float) weight1Y;
        shape.weight2X = (float) weight2X;
        shape.weight2Y = (float) weight2Y;
        shape.q0 = q[a];
        shape.q1 = q[b];
        shape.q2 = q[c];
        double toB = (double) z[b] - z[a];
        double toC = (double) z[c] - z[a];
        shape.z = z[a];
        shape.zX = (float) (toB * weight1X + toC * weight2X);
        shape.zY = (float) (toB * weight1Y + toC * weight2Y);
        shape.stippleLength = 0;
        shape.coversPixels = false;
        shape.smoothWidth = 0;
    }

    private float bias(Shape shape, int a, int b, int c) {
        float largest = Math.max(Math.abs(z[a]), Math.max(Math.abs(z[b]), Math.abs(z[c])));
        // For n normalised bits Vulkan allows a unit of up to 2 * 2^-n. lavapipe takes the largest, and so does soft.
        float unit = frame.depthBits() == 0 ? Math.ulp(largest) : Math.scalb(2f, -frame.depthBits());
        float slope = Math.max(Math.abs(shape.zX), Math.abs(shape.zY));
        float bias = slope * state.depthBias.depthBiasSlopeFactor() + unit * state.depthBias.depthBiasConstantFactor();
        float clamp = state.depthBias.depthBiasClamp();
        return clamp > 0 ? Math.min(bias, clamp) : clamp < 0 ? Math.max(bias, clamp) : bias;
    }

    private void line(int a, int b, float bias) {
        double dx = x[b] - x[a];
        double dy = y[b] - y[a];
        double squared = dx * dx + dy * dy;
        if (squared == 0) return;
        float width = width(state.lineWidth);
        boolean bresenham = state.lineMode == VK_LINE_RASTERIZATION_MODE_BRESENHAM;
        double length = bresenham ? Math.max(Math.abs(dx), Math.abs(dy)) : Math.sqrt(squared);
        float start = stipple;
        stipple += (float) (length / Shape.SUBPIXELS);
        Shape shape = chunk.nextShape();
        boolean smooth = state.lineMode == VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH;
        // A smooth line fades out over the half pixel around its rectangle.
        double fringe = smooth ? 0.5 : 0;
        double reach = width / 2 + fringe;
        int beyondX = snap(dx / length * fringe);
        int beyondY = snap(dy / length * fringe);
        boolean visible = bresenham
                ? bresenham(shape, a, b, Math.round(width) * Shape.SUBPIXELS / 2)
                : band(
                        shape,
                        x[a] - beyondX,
                        y[a] - beyondY,
                        x[b] + beyondX,
                        y[b] + beyondY,
                        snap(-dy / length * reach),
                        snap(dx / length * reach));
        if (!visible) return;
        planes(shape, a, b, a, dx * Shape.SUBPIXELS / squared, dy * Shape.SUBPIXELS / squared, 0, 0);
        shape.z += bias;
        shape.coversPixels = bresenham || smooth;
        shape.smoothWidth = smooth ? width : 0;
        shape.stippleStart = start;
        shape.stippleLength = state.lineStippled ? stipple - start : 0;
        keep(shape);
    }

    /** A band with its ends across the major axis covers one pixel in each column, as the diamond-exit rule does. */
    private boolean bresenham(Shape shape, int a, int b, int half) {
        boolean steep = Math.abs(y[b] - y[a]) > Math.abs(x[b] - x[a]);
        int[] major = steep ? y : x;
        int[] minor = steep ? x : y;
        boolean forward = major[b] > major[a];
        double slope = (double) (minor[b] - minor[a]) / (major[b] - major[a]);
        int from = beforeDiamond(major[a], minor[a], forward);
        int to = beforeDiamond(major[b], minor[b], forward);
        int fromMinor = minor[a] + (int) Math.rint(slope * (from - major[a]));
        int toMinor = minor[b] + (int) Math.rint(slope * (to - major[b]));
        return steep
                ? band(shape, fromMinor, from, toMinor, to, half, 0)
                : band(shape, from, fromMinor, to, toMinor, 0, half);
    }

    /** A line draws the pixel in whose diamond it starts, and not that in whose diamond it ends: both move back out of it. */
    private static int beforeDiamond(int major, int minor, boolean forward) {
        int half = Shape.SUBPIXELS / 2;
        int along = major & (Shape.SUBPIXELS - 1);
        int across = minor & (Shape.SUBPIXELS - 1);
        if (Math.abs(along - half) + Math.abs(across - half) >= half) return major;
        return major - along + (forward ? 0 : Shape.SUBPIXELS);
    }

    /** The parallelogram that reaches by an offset to both sides of a segment. */
    private boolean band(Shape shape, int ax, int ay, int bx, int by, int offsetX, int offsetY) {
        int sign = Long.signum((long) (bx - ax) * offsetY - (long) (by - ay) * offsetX);
        int ox = sign * offsetX;
        int oy = sign * offsetY;
        return sign != 0 && outline(shape, ax - ox, ay - oy, bx - ox, by - oy, bx + ox, by + oy, ax + ox, ay + oy);
    }

    private void point(int a, float bias) {
        float[] data = mesh.data;
        int vertex = clipper.corners[a];
        if (Math.max(Math.abs(data[vertex]), Math.abs(data[vertex + 1])) > data[vertex + VertexLayout.W]) return;
        float size = pointSizeSlot == VertexLayout.ABSENT ? 1 : width(data[vertex + pointSizeSlot]);
        int half = snap(size / 2);
        Shape shape = chunk.nextShape();
        if (!band(shape, x[a] - half, y[a], x[a] + half, y[a], 0, half)) return;
        planes(shape, a, a, a, 1.0 / size, 0, 0, 1.0 / size);
        shape.z += bias;
        keep(shape);
    }

    private static float width(float wanted) {
        return wanted > 1 ? Math.min(wanted, MAX_WIDTH) : 1;
    }

    /** Sets the outline, and says whether it may cover a sample within the scissor. */
    private boolean outline(Shape shape, int x0, int y0, int x1, int y1, int x2, int y2, int x3, int y3) {
        // How near to the edges of its pixel a sample may lie.
        int margin = state.samples == 1 ? Shape.SUBPIXELS / 2 : 0;
        shape.left = Math.max(left, (Math.min(Math.min(x0, x1), Math.min(x2, x3)) + margin - 1) >> Shape.SUBPIXEL_BITS);
        shape.top = Math.max(top, (Math.min(Math.min(y0, y1), Math.min(y2, y3)) + margin - 1) >> Shape.SUBPIXEL_BITS);
        shape.right = Math.min(
                right, ((Math.max(Math.max(x0, x1), Math.max(x2, x3)) - margin - 1) >> Shape.SUBPIXEL_BITS) + 1);
        shape.bottom = Math.min(
                bottom, ((Math.max(Math.max(y0, y1), Math.max(y2, y3)) - margin - 1) >> Shape.SUBPIXEL_BITS) + 1);
        shape.x0 = x0;
        shape.y0 = y0;
        shape.x1 = x1;
        shape.y1 = y1;
        shape.x2 = x2;
        shape.y2 = y2;
        shape.x3 = x3;
        shape.y3 = y3;
        return shape.left < shape.right && shape.top < shape.bottom;
    }

    private void keep(Shape shape) {
        if (shape.mesh != mesh) shape.mesh = mesh;
        shape.provoking = provoking;
        shape.front = front;
        shape.layer = layer;
        shape.viewport = viewport;
        shape.primitiveId = primitiveId;
        shape.minDepth = minDepth;
        shape.maxDepth = maxDepth;
        chunk.keepShape();
    }
}
