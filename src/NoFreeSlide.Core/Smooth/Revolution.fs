namespace NoFreeSlide

open System

/// A line or a circle that is swept round an axis: a cylinder, a cone, a sphere or a torus. With ρ the distance from
/// the axis and z the place along it, both in some unit of length:
///   ρ = c₀ + c₁ z     or     ρ² + z² = c₀ + c₁ z + c₂ ρ
[<Sealed; AllowNullLiteral>]
type internal Revolution(origin: Vector3, axis: Vector3, unit: float, profile: float[]) =
    inherit Patch()

    /// (ρ, z)
    static member Meridian(origin: Vector3, axis: Vector3, unit: float, point: Vector3) : Vector3 =
        let arm = (point - origin) / unit
        Vector3(arm.Cross(axis).Length, arm.Dot axis)

    /// The signed distance of a point from the surface.
    member _.Distance(point: Vector3) : float =
        let at = Revolution.Meridian(origin, axis, unit, point)

        if profile.Length = 2 then
            unit * (at.X - profile[0] - profile[1] * at.Y) / Double.Hypot(1.0, profile[1])
        else
            let centre = 0.5 * Vector3(profile[2], profile[1])
            unit * ((at - centre).Length - sqrt (profile[0] + centre.SquaredLength))

    /// Whether a point is on it, to within a share of its unit and of the point's coordinates. Files often have seven
    /// digits. A body may be placed further off than its file had it, and any shape would then pass, hence the bound.
    member this.Holds(point: Vector3) : bool =
        abs (this.Distance point) < 2e-6 * (unit + min (0.2 * point.Length) (20.0 * unit))

    /// Whether some points on it could not lie on any such surface: any three rings lie on a torus.
    member _.IsProvedBy(points: Vector3[]) : bool =
        let ring (point: Vector3) =
            let at = 1e3 * Revolution.Meridian(origin, axis, unit, point)
            round at.X, round at.Y

        profile.Length = 2 || (Array.distinctBy ring points).Length > 3

    override _.ConeRadius(point) =
        if profile.Length = 2 then
            profile[0] + profile[1] * Revolution.Meridian(origin, axis, unit, point).Y
        else
            1.0

    override this.HeightAlong(point, direction, _) =
        let mutable t = 0.0

        for _ in 1..6 do
            let at, step = point + t * direction, 1e-7 * unit
            let distance = this.Distance at
            t <- t - distance * step / (this.Distance(at + step * direction) - distance)

        if abs (this.Distance(point + t * direction)) < 1e-9 * unit then
            t
        else
            nan

/// Finds the surface of revolution that a whole piece of a mesh lies on. Local patches cannot, where CAD has drawn a
/// cone or a fillet with one or two rows of faces: two rings of points also lie on a sphere.
module internal RevolutionFit =
    /// So many points settle the axis as well as all would.
    [<Literal>]
    let private MostPoints = 100

    /// Gauss–Newton steps for the axis. On an exact surface they double its digits, from about one.
    [<Literal>]
    let private Steps = 8

    /// The eigenvector of a symmetric matrix's least eigenvalue.
    let private leastAxis (a: Matrix3) : Vector3 = (Jacobi.eigen a).Q.Transpose.Z

    /// The axis c that the normals come nearest to meeting (Pottmann and Randrup 1998), and a point of it. With the
    /// moments m = p × n, it minimises Σ (c·m + c̄·n)². The ridge fixes the slide along a cylinder.
    let private guess (points: Vector3[]) (normals: Vector3[]) : Vector3 * Vector3 =
        let sum (left: Vector3[]) (right: Vector3[]) =
            Array.map2 (fun a b -> Matrix3.Outer(a, b)) left right |> Array.reduce (+)

        let moments = Array.map2 (fun (p: Vector3) n -> p.Cross n) points normals
        let ofNormals = sum normals normals + Matrix3.Diagonal(1e-6 * float points.Length)

        let slide =
            (-1.0 / ofNormals.Determinant) * ofNormals.Cofactor * sum normals moments

        let axis = leastAxis (sum moments moments + sum moments normals * slide)
        axis.Cross(slide * axis), axis

    /// The best profile with so many coefficients about an axis.
    let private about (terms: int) (points: Vector3[]) (origin: Vector3) (axis: Vector3) : float[] =
        let at = points |> Array.map (fun p -> Revolution.Meridian(origin, axis, 1.0, p))

        let columns =
            [| Array.map (fun _ -> 1.0) at
               Array.map (fun (p: Vector3) -> p.Y) at
               at |> Array.map _.X |]

        LeastSquares(Array.take terms columns, Array.create terms 1e-12)
            .Solve(at |> Array.map (fun p -> if terms = 2 then p.X else p.SquaredLength))

    /// Moves and tilts an axis by one step.
    let private improve (terms: int) (points: Vector3[]) (origin: Vector3, axis: Vector3) : Vector3 * Vector3 =
        let first = axis.Cross(Vector3.Axis(if abs axis.X < 0.6 then 0 else 1)).Normalised
        let second = axis.Cross first

        let moved (by: float[]) =
            origin + by[0] * first + by[1] * second, (axis + by[2] * first + by[3] * second).Normalised

        let distances (origin: Vector3, axis: Vector3) =
            Array.map (Revolution(origin, axis, 1.0, about terms points origin axis)).Distance points

        let present = distances (origin, axis)

        let column (way: int) =
            let nudged =
                distances (moved (Array.init 4 (fun other -> if other = way then 1e-7 else 0.0)))

            Array.map2 (fun before after -> (before - after) / 1e-7) present nudged

        moved (LeastSquares(Array.init 4 column, Array.create 4 1e-5).Solve present)

    /// The cone or else the torus through some points with rough normals; null if there is none. A fit counts only
    /// with two points more than it has unknowns.
    let fit (points: Vector3[]) (normals: Vector3[]) : Revolution =
        let centre = Array.sum points / float points.Length
        let size = points |> Array.map (fun p -> (p - centre).Length) |> Array.max

        let sample (all: Vector3[]) =
            Array.init (min all.Length MostPoints) (fun k ->
                all[if all.Length > MostPoints then
                        int (float k * 0.6180339887 % 1.0 * float all.Length)
                    else
                        k])

        let scaled = sample points |> Array.map (fun p -> (p - centre) / size)

        let attempt (terms: int) =
            let origin, axis =
                List.fold (fun axis _ -> improve terms scaled axis) (guess scaled (sample normals)) [ 1..Steps ]

            let surface =
                Revolution(centre + size * origin, axis, size, about terms scaled origin axis)

            surface.Error <-
                points
                |> Array.fold (fun most p -> Math.Max(most, abs (surface.Distance p))) 0.0

            if Array.forall surface.Holds points then
                Some surface
            else
                None

        [ 2; 3 ]
        |> List.filter (fun terms -> points.Length >= terms + 6)
        |> List.tryPick attempt
        |> Option.toObj

    /// The direction in which faces with these normals were drawn out of a curve, or zero if there is none.
    let extrusion (normals: Vector3[]) : Vector3 =
        let axis =
            normals
            |> Array.map (fun n -> Matrix3.Outer(n, n))
            |> Array.reduce (+)
            |> leastAxis

        let isFlat = normals |> Array.forall (fun n -> (n - normals[0]).Length < 1e-3)

        if not isFlat && normals |> Array.forall (fun n -> abs (n.Dot axis) < 1e-5) then
            axis
        else
            Vector3.Zero
