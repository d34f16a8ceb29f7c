// A camera at one moment, and the rays through its picture.
#pragma once

#include "config/cameras.h"
#include "sim/land/terrain.h"

typedef struct Camera {
    Projection projection;
    int width, height;               // of the whole picture, pixels
    Point position;                  // local metres
    float heading, pitch, roll, fov; // degrees; the field of view is horizontal
    float view_width;                // of an orthographic view, metres
    float aperture;                  // the lens's diameter, metres; 0 keeps all in focus
    float focus;                     // metres
    bool moves;                      // along a path or an orbit
    Vec3 forward, right, up;         // set by camera_aim
    double pixel_step; // likewise: a pixel's width in metres, radians or focal lengths
} Camera;

// Derives the axes, and all else that rays need, after any field above them has changed.
void camera_aim(Camera *camera);

// `canopy_height` is the tallest plant's, which a moving camera keeps clear of.
bool camera_at_frame(Camera *camera, const CameraConfig *config, const Terrain *terrain,
                     float canopy_height, double frame, int width, int height, Report *report);

typedef struct CameraRay {
    Point origin;
    Vec3 direction;      // unit
    float width, spread; // a pixel is width + spread * distance metres wide
} CameraRay;

// `pixel` counts from the picture's top left corner; `lens` is uniform in the unit square.
// False outside a fisheye's circle.
bool camera_ray(const Camera *camera, double pixel_x, double pixel_y, Vec2 lens, CameraRay *ray);

// True for an orthographic view straight down with north up; gives its edges in local metres.
bool camera_map_extent(const Camera *camera, double *west, double *south, double *east,
                       double *north);
