// <camera>, with its key frames.
#pragma once

#include "config/xml.h"

typedef struct CameraConfig {
    Place place;
    const char *name;
} CameraConfig;

typedef struct CamerasConfig {
    const CameraConfig *items;
    size_t count; // at least 1: a scene with no camera gets one that frames the land
} CamerasConfig;

bool cameras_config_read(CamerasConfig *cameras, const XmlNode *scene, Arena *arena,
                         Report *report);
// A NULL name gives the first.
const CameraConfig *cameras_find(const CamerasConfig *cameras, const char *name, Place named_at,
                                 Report *report);
