// The air as the tracer needs it. For a camera among the trees, their crowns shade the haze and
// mist near it, which gives shafts of light. Otherwise these are lighting_air and
// lighting_backdrop.
#pragma once

#include "render/shot.h"
#include "render/trace/query.h"

AirPath shafts_air(const Shot *shot, const Ray *ray, float distance, Sampler *sampler);
Backdrop shafts_backdrop(const Shot *shot, const Ray *ray, Sampler *sampler);
