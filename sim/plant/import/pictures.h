// The textures and masks of a scene's plants. A picture that several use is kept once.
// Any thread may call these.
#pragma once

#include "base/texture.h"

typedef struct Pictures Pictures;

Pictures *pictures_create(void);
void pictures_destroy(Pictures *pictures);

// A picture file in memory. `content.chars` is NULL for none.
typedef struct PictureFile {
    const char *name;
    Text content;
    Place named_at;
} PictureFile;

typedef struct Skin {
    const Texture *color; // NULL with no colour picture
    const Mask *mask;     // NULL when nothing is cut out
} Skin;

// Cuts by `alpha`, or else by the alpha channel of `color`. Unless `is_cut_out` says so, that
// channel counts only if it has clear parts, since some files keep gloss in it.
bool pictures_skin(Pictures *pictures, const PictureFile *color, const PictureFile *alpha,
                   bool is_cut_out, float cutoff, Skin *skin, Report *report);
// Gives NULL for a picture that holds no normals, such as a grey bump map.
bool pictures_normals(Pictures *pictures, const PictureFile *file, const Texture **normals,
                      Report *report);
