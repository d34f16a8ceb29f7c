#include "base/vector.h"

Transform transform_inverse(const Transform *t) {
    float scale = 1 / transform_determinant(t);
    Vec3 a = vec3_scale(vec3_cross(t->y, t->z), scale);
    Vec3 b = vec3_scale(vec3_cross(t->z, t->x), scale);
    Vec3 c = vec3_scale(vec3_cross(t->x, t->y), scale);
    Transform inverse = {{a.x, b.x, c.x}, {a.y, b.y, c.y}, {a.z, b.z, c.z}, {0, 0, 0}};
    inverse.origin = vec3_scale(transform_vector(&inverse, t->origin), -1);
    return inverse;
}

Box transform_box(const Transform *t, Box box) {
    if (box.low.x > box.high.x)
        return box;
    Box moved = box_empty();
    for (int corner = 0; corner < 8; corner++) {
        Vec3 p = vec3(corner & 1 ? box.high.x : box.low.x, corner & 2 ? box.high.y : box.low.y,
                      corner & 4 ? box.high.z : box.low.z);
        moved = box_with(moved, transform_point(t, p));
    }
    return moved;
}
