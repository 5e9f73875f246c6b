package dev.vkreel.analyzer.remap.resource;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.vulkan.call.*;
import java.util.List;

/** Lets every sampler filter across the edges of a cube. */
public final class NonSeamlessCubes extends Pass {
    private static final String FEATURE = "nonSeamlessCubeMap";

    private boolean cubes;
    private boolean filtered;

    public NonSeamlessCubes(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of(FEATURE, "VK_EXT_non_seamless_cube_map");
    }

    @Override
    protected void rewrite(Call call) {
        boolean differed = cubes && filtered;
        if (call instanceof CreateImageView view)
            cubes |= view.pCreateInfo().viewType() == VK_IMAGE_VIEW_TYPE_CUBE
                    || view.pCreateInfo().viewType() == VK_IMAGE_VIEW_TYPE_CUBE_ARRAY;
        if (call instanceof CreateSampler create
                && (create.pCreateInfo().flags() & VK_SAMPLER_CREATE_NON_SEAMLESS_CUBE_MAP_BIT_EXT) != 0) {
            filtered = true;
            exact(FEATURE, "the flag is cleared, which changes nothing but cube maps");
            emit(create.withPCreateInfo(create.pCreateInfo()
                    .withFlags(create.pCreateInfo().flags() & ~VK_SAMPLER_CREATE_NON_SEAMLESS_CUBE_MAP_BIT_EXT)));
        } else {
            emit(call);
        }
        if (cubes && filtered && !differed) approximate(FEATURE, "cube maps are filtered across their edges");
    }
}
