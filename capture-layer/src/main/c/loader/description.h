/* All that a physical device offers the program, packed as DeviceDescription.java reads it. */
#pragma once
#include "encoding/writer.h"
#include "loader/offer.h"

void put_description(struct writer *w, struct dispatch *instance, const struct physical_device *device);
