/// The rows of a tie, from its overlaps. A node i of the slave has a multiplier with the shape function Φᵢ, and
///   ∫ Φᵢ (x − x̂) = 0
/// holds between the slave's points x and the master's x̂. The Φ sum to 1, so a uniform stress passes exactly.
module internal NoFreeSlide.Mortar

open System
open System.Collections.Generic

/// Sums weights and gradients node by node.
type private RowSum() =
    let entries = SortedDictionary<int, struct (float * Vector3)>()

    member _.Add(node: int, weight: float, gradient: Vector3) : unit =
        let struct (before, slope) = entries.GetValueOrDefault node
        entries[node] <- struct (before + weight, slope + gradient)

    /// The give is an integral too, and the traction is the multiplier over the scale.
    member _.Over(scale: float, give: float) : TieRow =
        { Nodes = Seq.toArray entries.Keys
          Weights = [| for struct (weight, _) in entries.Values -> weight / scale |]
          Gradients = [| for struct (_, slope) in entries.Values -> slope / scale |]
          Give = give / (scale * scale) }

/// The nodes of the slave's cells that the bond holds well. See TieScales.Covered. Less than a whole cell's nodes would
/// make a hinge.
let covered (section: Section) (overlaps: Overlap seq) : HashSet<int> =
    HashSet
        [ for cell, own in Seq.groupBy (fun (overlap: Overlap) -> overlap.Slave) overlaps do
              let samples =
                  [| for tile in Tile.Cover cell do
                         for place, area in tile.Samples section -> (cell.Shapes place).Values, area |]

              let isHeld (i: int) =
                  let whole =
                      samples |> Array.sumBy (fun (values, area) -> area * values[i] * values[i])

                  own |> Seq.sumBy (fun overlap -> overlap.Own[i, i]) >= TieScales.Covered * whole

              if Seq.forall isHeld (seq { 0 .. cell.Nodes.Length - 1 }) then
                  yield! cell.Nodes ]

/// Φᵢ is Nᵢ, plus an even share of the N of those nodes of the cell that have no multiplier (Bernardi, Maday and Patera
/// 1994). Those are the nodes that the bond barely reaches, and those that something else holds, which would have a
/// constraint too many. A cell with no other nodes leaves its N to the nodes of the cells around it, and failing that
/// to its own corners. Each row is divided by about ∫ Φᵢ², which makes it a length.
let rows (overlaps: Overlap[]) (isEligible: Func<int, bool>) : (int * TieRow)[] =
    let cells = overlaps |> Array.map _.Slave |> Array.distinct

    let eligible (cell: TieCell) =
        Array.filter isEligible.Invoke cell.Nodes

    let around =
        Linq.Enumerable.ToLookup(
            [ for cell in cells do
                  for node in cell.Nodes -> node, cell ],
            fst,
            snd
        )

    let owners (cell: TieCell) =
        [ lazy (eligible cell)
          lazy
              (cell.Nodes
               |> Seq.collect (fun node -> around[node])
               |> Seq.collect eligible
               |> Seq.distinct
               |> Seq.toArray)
          lazy cell.Nodes[.. cell.Corners - 1] ]
        |> List.find (fun nodes -> nodes.Value.Length > 0)
        |> _.Value

    let shares =
        [| for overlap in overlaps do
               let own = owners overlap.Slave

               for owner in own do
                   let share (node: int) =
                       if node = owner then 1.0
                       elif Array.contains node own then 0.0
                       else 1.0 / float own.Length

                   owner, (overlap, Array.map share overlap.Slave.Nodes) |]

    [| for owner, parts in Array.groupBy fst shares do
           let sum = RowSum()
           let mutable scale, give = 0.0, 0.0

           for _, (overlap, share) in parts do
               for i in 0 .. share.Length - 1 do
                   if share[i] > 0.0 then
                       let size = share[i] * overlap.Own[i, i]
                       scale <- scale + size
                       give <- give + size * overlap.Give

                       for j in 0 .. share.Length - 1 do
                           sum.Add(overlap.Slave.Nodes[j], share[i] * overlap.Own[i, j], Vector3.Zero)

                       for k in 0 .. overlap.Leading.Length - 1 do
                           sum.Add(
                               overlap.Leading[k],
                               -share[i] * overlap.Mixed[i, k],
                               size / overlap.Area * overlap.Gradients[k]
                           )

           owner, sum.Over(scale, give) |]

/// A row by which a node keeps its offset from the centre of some others, as the master turns under some overlaps.
/// With no others, the node is a direction that turns so.
let follower (node: int) (centre: int[]) (overlaps: Overlap seq) : TieRow =
    let sum, area = RowSum(), overlaps |> Seq.sumBy _.Area
    sum.Add(node, area, Vector3.Zero)

    for own in centre do
        sum.Add(own, -area / float centre.Length, Vector3.Zero)

    for overlap in overlaps do
        Array.iter2 (fun own slope -> sum.Add(own, 0.0, slope)) overlap.Leading overlap.Gradients

    // A ghost stands for no material, so only a director gives.
    sum.Over(
        area,
        (if centre.Length > 0 then
             0.0
         else
             overlaps |> Seq.sumBy (fun own -> own.Area * own.Give))
    )
