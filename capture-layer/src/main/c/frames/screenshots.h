/* Copies what a present shows into the trace, with commands that the trace does not hold. */
#pragma once
#include "loader/dispatch.h"

void take_screenshots(struct dispatch *d, VkQueue queue, const VkPresentInfoKHR *present, bool only_if_last);
void forget_swapchains(struct dispatch *d);
