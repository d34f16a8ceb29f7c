#pragma once

#include "render/far/far_form.h"

// Fits each level's coverage and colours, by tracing the same rays through it and the full model.
void far_form_calibrate(FarForm *form, const Model *model, const PartScene *exact, int rays);
