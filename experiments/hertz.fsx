// An elastic sphere is pressed on a rigid plane, and compared with Hertz's law.
#load "support/common.fsx"

open System
open NoFreeSlide
open Common

let radius, young, poisson = 1.0, 1e6, 0.3 // m, Pa
let approach = 4e-4 // m: small, because Hertz takes the sphere for a half-space
let resolutions = [ 3; 5; 7 ] // cells from the middle to the side of the core, for each mesh
let distance = 2e-5 // m

let experiment =
    Experiment(
        "hertz",
        "The lower half of a sphere, with its cut face held and pushed down, on meshes graded toward the contact."
    )

//   a = √(R δ)     F = 4/3 E* √R δ^(3/2)     p(r) = 3F / (2π a²) √(1 − r²/a²)     E* = E / (1 − ν²)
let contactRadius = sqrt (radius * approach)

let hertzForce =
    4.0 / 3.0 * young / (1.0 - poisson ** 2.0) * sqrt radius * approach ** 1.5

let hertzPressure (r: float) =
    1.5 * hertzForce / (Math.PI * contactRadius ** 2.0)
    * sqrt (max 0.0 (1.0 - (r / contactRadius) ** 2.0))

/// A core of cubes around the contact, in shells of prisms that each grow by one part in `count`. The whole is
/// rounded and lifted onto the sphere, whose equator is shaved off.
let hemisphere (count: int) =
    let core =
        Shapes.Box(Vector3(2, 1, 2), 2 * count, count, 2 * count).Moved(fun point -> point + Vector3(0.0, 0.5))

    let coreSize = 1.3 * contactRadius / radius
    let layers = int (log coreSize / log (1.0 - 1.0 / float (count + 1)))

    let boundary, indexOf =
        core.Boundary(), dict [ for index, point in Seq.indexed core.Vertices -> point, index ]

    let dome =
        [ for cell in Seq.init boundary.CellCount boundary.Cell do
              if cell |> Array.exists (fun vertex -> boundary.Vertices[vertex].Y > 0.0) then
                  cell
                  |> Array.map (fun vertex -> indexOf[boundary.Vertices[vertex]])
                  |> Array.sort ]

    let skin = Array.distinct (Array.concat dome)
    let placeOf = dict [ for place, vertex in Array.indexed skin -> vertex, place ]

    let inLayer (layer: int) (vertex: int) =
        if layer = 0 then
            vertex
        else
            core.Vertices.Count + (layer - 1) * skin.Length + placeOf[vertex]

    let points =
        [ yield! core.Vertices |> Seq.map ((*) coreSize)
          for layer, vertex in Seq.allPairs [ 1..layers ] skin ->
              coreSize ** (1.0 - float layer / float layers) * core.Vertices[vertex] ]

    // With its corners in ascending order, a prism splits into three tetrahedra that fit its neighbours'.
    let cells =
        [ yield! Seq.init core.CellCount core.Cell
          for layer, face in Seq.allPairs [ 1..layers ] dome do
              yield!
                  Array.append (Array.map (inLayer (layer - 1)) face) (Array.map (inLayer layer) face)
                  |> Array.windowed 4 ]

    let lift (point: Vector3) =
        let x, z =
            0.9 * point.X * sqrt (1.0 - point.Z ** 2.0 / 2.0), 0.9 * point.Z * sqrt (1.0 - point.X ** 2.0 / 2.0)

        let bottom = 1.0 - sqrt (1.0 - x * x - z * z)
        radius * Vector3(x, bottom + point.Y * (1.0 - bottom), z)

    Mesh(List.map lift points, Seq.map Seq.ofArray cells)

/// The force, and the pressure along a radius: each vertex's force over a third of the triangles around it.
let press (count: int) =
    let top =
        FixedRegion(Vector3(-radius, radius, -radius), Vector3(radius, 2.0 * radius, radius))

    let sphere =
        Body(
            "sphere",
            BodyKind.Solid,
            hemisphere count,
            Material = Material(Young = young, Poisson = poisson),
            Fixed = [ top ]
        )

    let plane =
        Body(
            "plane",
            BodyKind.Obstacle,
            Shapes.Plane(3.0 * radius, 3.0 * radius, 1, 1),
            Translate = Vector3(0.0, -distance)
        )

    let simulation =
        Simulation(
            Scene(Gravity = Vector3.Zero, Contact = ContactSettings(Distance = distance), Bodies = [ sphere; plane ])
        )

    let surface = simulation.Surfaces()[0]

    let result =
        Equilibrium(simulation, Parameter.Shift("sphere", -Vector3.Axis 1)).Solve [ approach ]

    let at = surface.Vertices

    let areas =
        [ for cell in Seq.init surface.CellCount surface.Cell do
              for vertex in cell -> vertex, (at[cell[1]] - at[cell[0]]).Cross(at[cell[2]] - at[cell[0]]).Length / 6.0 ]

    let profile =
        [ for vertex, shares in List.groupBy fst areas do
              if at[vertex].Z = 0.0 && at[vertex].Length < 1.5 * contactRadius then
                  1000.0 * at[vertex].X, result.ContactForces[vertex].Y / List.sumBy snd shares / 1000.0 ]

    {| Vertices = at.Count
       Error = result.Body("sphere").ContactForce.Y / hertzForce - 1.0
       Profile = List.sort profile |}

let results = List.map press resolutions

Plot.create "Pressure across the contact" "x (mm)" "Pressure (kPa)"
|> Plot.markers [ for result in results -> $"{result.Vertices} vertices", result.Profile ]
|> Plot.reference
    "Hertz"
    [ for x in range (-1.5 * contactRadius) (1.5 * contactRadius) 300 -> 1000.0 * x, hertzPressure x / 1000.0 ]
|> experiment.Plot "pressure"

experiment.Table
    "forces"
    [ "Vertices"; "Force (N)"; "Relative error" ]
    [ for result in results -> [ result.Vertices; hertzForce * (1.0 + result.Error); result.Error ] ]

experiment.AtMost
    "largest ratio of a mesh's error to that of the coarser one"
    1.0
    (List.max [ for coarse, fine in List.pairwise results -> abs (fine.Error / coarse.Error) ])

experiment.AtMost "relative error of the force on the finest mesh" 0.05 (abs (List.last results).Error)
