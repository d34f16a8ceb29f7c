// A pose from the scene, settled on the land: in local metres, with its defaults filled in.
#pragma once

#include "render/camera/camera.h"

// Plain numbers, so that a path can run through all of them alike.
enum {
    STANCE_X,
    STANCE_Y,
    STANCE_Z,
    STANCE_TARGET_X,
    STANCE_TARGET_Y,
    STANCE_TARGET_Z,
    STANCE_HEADING,
    STANCE_PITCH,
    STANCE_ROLL,
    STANCE_FOV,
    STANCE_WIDTH,
    STANCE_APERTURE,
    STANCE_FOCUS, // NaN leaves it to the target, or to the ground in the picture's middle
    STANCE_VALUES
};

typedef struct Stance {
    double frame;
    double values[STANCE_VALUES];
    bool has_target;
} Stance;

// What a camera is placed in.
typedef struct Setting {
    const CameraConfig *config;
    const Terrain *terrain;
    double canopy_height;
    double aspect; // the picture's width over its height
} Setting;

// The ground's height, with missing land taken as the lowest.
double setting_ground(const Setting *setting, double x, double y);
// The pose's target or, with none, the middle of the known land.
Point setting_target(const Setting *setting, const CameraPose *pose);

Stance stance_from_pose(const Setting *setting, const CameraPose *pose);
// Sets heading and pitch from the target.
void stance_face_target(Stance *stance);
