namespace NoFreeSlide

open System

/// The corner of a face at some centre vertex: its next and its previous vertex, counter-clockwise from outside.
/// A segment has one neighbour only, and names the centre itself in the other place.
[<Struct>]
type internal Wedge =
    { Next: int
      Previous: int }

    /// The wedge at a place in a list of faces that have so many corners each.
    static member Of(corners: int, faces: int[], place: int) : Wedge =
        let first = place - place % corners

        if corners = 3 then
            { Next = faces[first + (place + 1) % 3]
              Previous = faces[first + (place + 2) % 3] }
        else
            { Next = faces[first + 1]
              Previous = faces[first] }

/// The wedges around every vertex of a surface.
[<Sealed>]
type internal Fans(dimension: int, vertexCount: int, faces: int[]) =
    let starts = Array.zeroCreate<int>(vertexCount + 1)
    let wedges = Array.zeroCreate<Wedge> faces.Length

    do
        for vertex in faces do
            starts[vertex + 1] <- starts[vertex + 1] + 1

        for vertex in 1..vertexCount do
            starts[vertex] <- starts[vertex] + starts[vertex - 1]

        let filled = Array.copy starts

        for place in 0 .. faces.Length - 1 do
            let vertex = faces[place]
            wedges[filled[vertex]] <- Wedge.Of(dimension, faces, place)
            filled[vertex] <- filled[vertex] + 1

    member _.Dimension: int = dimension
    member _.VertexCount: int = vertexCount

    member _.Around(vertex: int) : ReadOnlySpan<Wedge> =
        ReadOnlySpan(wedges, starts[vertex], starts[vertex + 1] - starts[vertex])
