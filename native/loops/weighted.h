/* The weighted recurrences in cells of BITS bits. Included once for each width. */

#define VEC SIZED(vec)
#define LOAD SIZED(load)
#define STORE SIZED(store)
#define SPLAT SIZED(splat)
#define ADD SIZED(add)
#define MIN SIZED(min)
#define CELLS ((int)(sizeof(VEC) / sizeof(CELL)))

struct SIZED(steps) {
    VEC substitute;
    VEC up, left; /* only EDIT tells them apart */
};

/* Row 0 holds the charge for starting after the column's symbol. An edit may skip query symbols
 * from there, but a warp must use a text symbol first, so its first row has no way in from above. */
INLINE VEC SIZED(cell)(enum recurrence kind, bool first_row, VEC diagonal, VEC up, VEC left,
                       struct SIZED(steps) steps)
{
    if (kind == WARP)
        return ADD(MIN(diagonal, ADD(first_row ? left : MIN(up, left), steps.left)), steps.substitute);
    if (kind == EVEN_EDIT)
        return MIN(ADD(diagonal, steps.substitute), ADD(MIN(up, left), steps.left));
    return MIN(MIN(ADD(diagonal, steps.substitute), ADD(up, steps.up)), ADD(left, steps.left));
}

INLINE VEC SIZED(top_cell)(enum recurrence kind, VEC charge, VEC left, VEC insertion)
{
    return kind == WARP ? charge : MIN(charge, ADD(left, insertion));
}

#include "weighted_scan.h"
#include "weighted_watch.h"
