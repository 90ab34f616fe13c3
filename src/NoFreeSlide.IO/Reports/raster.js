// Draws triangles, segments and points into a canvas with a depth buffer. It needs no WebGL, so the page also works
// over a remote desktop and in a headless browser.
class Raster {
  constructor(canvas) {
    this.context = canvas.getContext("2d");
    this.width = canvas.width;
    this.height = canvas.height;
    this.image = this.context.createImageData(this.width, this.height);
    this.depths = new Float32Array(this.width * this.height);
  }

  clear() {
    this.image.data.fill(255);
    this.depths.fill(-Infinity);
  }

  show() {
    this.context.putImageData(this.image, 0, 0);
  }

  plot(x, y, depth, red, green, blue) {
    const place = y * this.width + x;
    if (x < 0 || x >= this.width || !(depth > this.depths[place])) return;
    this.depths[place] = depth;
    const pixels = this.image.data;
    pixels[4 * place] = red;
    pixels[4 * place + 1] = green;
    pixels[4 * place + 2] = blue;
  }

  // `at` holds x, y and depth for each vertex, `tint` its red, green and blue; a, b and c are offsets into both.
  triangle(at, tint, a, b, c, isLit) {
    const [ux, uy, uz] = [at[b] - at[a], at[b + 1] - at[a + 1], at[b + 2] - at[a + 2]];
    const [vx, vy, vz] = [at[c] - at[a], at[c + 1] - at[a + 1], at[c + 2] - at[a + 2]];
    const [nx, ny, area] = [uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx];
    const light = isLit ? 0.45 + 0.6 * Math.abs(-0.35 * nx - 0.55 * ny + 0.75 * area) / Math.hypot(nx, ny, area) : 1;
    const span = (axis, size) => [
      Math.max(0, Math.ceil(Math.min(at[a + axis], at[b + axis], at[c + axis]))),
      Math.min(size - 1, Math.floor(Math.max(at[a + axis], at[b + axis], at[c + axis])))];
    const [[left, right], [top, bottom]] = [span(0, this.width), span(1, this.height)];
    for (let y = top; y <= bottom; y++) {
      for (let x = left; x <= right; x++) {
        const u = ((x - at[a]) * vy - (y - at[a + 1]) * vx) / area;
        const v = ((y - at[a + 1]) * ux - (x - at[a]) * uy) / area;
        const w = 1 - u - v;
        if (!(u >= -1e-6 && v >= -1e-6 && w >= -1e-6)) continue;
        this.plot(x, y, at[a + 2] + u * uz + v * vz,
          light * (w * tint[a] + u * tint[b] + v * tint[c]),
          light * (w * tint[a + 1] + u * tint[b + 1] + v * tint[c + 1]),
          light * (w * tint[a + 2] + u * tint[b + 2] + v * tint[c + 2]));
      }
    }
  }

  segment(at, tint, a, b) {
    const steps = Math.min(20000, Math.ceil(Math.hypot(at[b] - at[a], at[b + 1] - at[a + 1])) + 1);
    for (let step = 0; step <= steps; step++) {
      const along = axis => at[a + axis] + (at[b + axis] - at[a + axis]) * step / steps;
      this.dot(along(0), along(1), along(2), 1, tint, 2 * step < steps ? a : b);
    }
  }

  dot(x, y, depth, radius, tint, vertex) {
    for (let down = -radius; down <= radius; down++) {
      for (let across = -radius; across <= radius; across++) {
        if (down * down + across * across > radius * radius) continue;
        this.plot(Math.round(x) + across, Math.round(y) + down, depth + radius, tint[vertex], tint[vertex + 1], tint[vertex + 2]);
      }
    }
  }
}
