#pragma once

#include "render/far/far_form.h"

// Fits each level's factors, by tracing the same rays through it and through the full model.
void far_form_calibrate(FarForm *form, const Model *model, const PartScene *exact,
                        float translucency, int rays);
