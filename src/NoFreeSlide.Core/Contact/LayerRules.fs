/// How thick and how stiff the contact layer of one pair of bodies is, so that it disturbs no result.
/// L is the size of the smaller body, and d the activation distance.
module internal NoFreeSlide.LayerRules

/// A layer takes this share of a gap that it must fit into. One on each side of a peg then leaves most of its play.
[<Literal>]
let ShareOfGap = 0.25

/// Bodies that squeeze each other are held apart by at most this share of their elastic give. Twice that is the 1% from
/// which the user is warned.
[<Literal>]
let ShareOfGive = 0.005

/// The thinnest that a layer is made. Its depth under load, far less again, must stay clear of rounding.
let thinnest (size: float) : float = 1e-6 * size

/// What a squeezed layer thins to. It is no less than a tenth at once, because the give grows as the squeeze does. Nor
/// is it under a quarter of the sheets' thickening: that holds the bodies apart anyway, and beside so thin a layer the
/// seams between such coarse sheets would be walls.
let thinned (distance: float) (wanted: float) (thinnest: float) (thickening: float) : float =
    max (max wanted thinnest) (max (distance / 10.0) (thickening / 4.0))

/// The distance and the offset by which a shell's faces lie off its middle, for a pair whose half thicknesses add up to
/// t. Contact begins at t, so the layer lies inside the shells.
let withinShells (distance: float) (halves: float) : struct (float * float) =
    if halves > 0.0 then
        struct (min distance halves, max 0.0 (halves - distance))
    else
        struct (distance, 0.0)

/// The same for bodies whose smooth surfaces are a gap G apart, and their meshes m, so that they feel no force.
/// Shells give up their thickness first. The layer may fill what the bodies were inset by, short of a hair. Where the
/// smooth surfaces all but overlap, they are moved in. Where they overlap by far more than the meshes are apart, as in
/// a coarse thread, the facets will meet first, so the layer is given up and the guard gets half of their gap.
let withinGap (distance: float, offset: float) (inset: float) (gap: float) (meshGap: float) : struct (float * float) =
    if offset > 0.0 && gap > distance then
        struct (distance, min offset (gap - distance))
    elif gap < -10.0 * meshGap && inset = 0.0 then
        struct (min distance (2.0 * meshGap), -infinity)
    else
        let room = min meshGap (max gap (0.1 * meshGap))
        let thinner = min distance (max (ShareOfGap * room) (min inset (0.99 * room)))
        struct (thinner, min 0.0 (gap - thinner / 0.99))

/// How far a solid's surface is moved in to make room for a layer, given its volume over its area and its shortest
/// edge. A layer under a tenth of the full one is too thin for Newton's method to follow. Making room for it takes at
/// most 0.3% of the volume, and so 1% of a plate's bending stiffness. Where the smooth surfaces overlap, that is made
/// good too, up to the 5% by which coarse facets miss a volume. No cell comes near to inversion.
let inset (fullDistance: float) (gap: float) (depth: float) (shortestEdge: float) : float =
    min
        (0.1 * shortestEdge)
        (min (0.1 * fullDistance) (0.003 * depth)
         + System.Math.Clamp(-gap, 0.0, 0.05 * depth))

/// Whether a layer that has been fitted into a gap is so thin that an inset would at least double it.
let isCramped (fullDistance: float) (distance: float) : bool = distance < 0.05 * fullDistance

/// The pressure that a half-closed layer bears at first. It is at most Young's modulus. For a stiff body it is less:
/// such that a ball of that size and weight W sinks a tenth into it, and so spreads over enough quadrature points to
/// roll smoothly.
///   3D: 400 W / (L d)     2D: 100 W / √(L d)
let pressure (dimension: int) (young: float) (weight: float) (size: float) (distance: float) : float =
    let byWeight =
        if dimension = 3 then
            400.0 * weight / (size * distance)
        else
            100.0 * weight / sqrt (size * distance)

    if weight > 0.0 then min young byWeight else young

/// The pressure is raised by this factor whenever the layer is over half closed, which opens it by a good third.
[<Literal>]
let Stiffening = 4.0

/// It may rise to this many times Young's modulus, which a soft body reaches when squashed to about a tenth. Beyond,
/// only the guard is stiff enough.
[<Literal>]
let MostStiffening = 16.0

/// How far bodies with the strain energy U give under a force F, as one spring would: 2 U / F. Less than a tenth of a
/// step's prescribed travel is not resolved anyway.
let give (strainEnergy: float) (force: float) (travel: float) : float =
    max (2.0 * strainEnergy / force) (0.1 * travel)

/// The gap by which bodies that touch are parted. It is lost where they are squeezed, so it is a hundredth of a step's
/// prescribed travel; and else 10⁻⁴ L, because a thinner layer takes more iterations.
let parting (size: float) (travel: float) : float =
    max (thinnest size) (min (1e-4 * size) (0.01 * travel))

/// The deepest overlap that counts as rounding: that of six digits, at some distance from the origin.
let roundingOverlap (size: float) (farthest: float) : float =
    1e-5 * max size (min farthest (10.0 * size))

/// The move of a vertex that takes all its faces in by 1, as nearly as can be:  (Σ n nᵀ + ε I) v = −Σ n
/// ε keeps it short where the faces are nearly one plane, or make a needle. Solving again for what is left removes its
/// bias elsewhere, so that planes stay planes.
let inward (normals: Vector3[]) : Vector3 =
    let ridge = Matrix3.Diagonal(0.02 * float normals.Length)

    let matrix =
        normals
        |> Array.fold (fun sum normal -> sum + Matrix3.Outer(normal, normal)) ridge

    let improve (move: Vector3) (_: int) =
        move
        - (matrix.Cofactor
           * Array.sumBy (fun (normal: Vector3) -> (1.0 + normal.Dot move) * normal) normals)
          / matrix.Determinant

    List.fold improve Vector3.Zero [ 1..5 ]
