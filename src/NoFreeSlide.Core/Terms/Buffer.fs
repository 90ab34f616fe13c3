namespace NoFreeSlide

open System

/// A growing list that lends out slices. Terms whose stencils change keep them here, to reuse the memory.
[<Sealed>]
type internal Buffer<'Item>() =
    let mutable items: 'Item[] = Array.zeroCreate 16
    let mutable count = 0

    member _.Count: int = count

    member _.Item
        with get (index: int): 'Item = items[index]

    member _.Slice(start: int, length: int) : ReadOnlySpan<'Item> = ReadOnlySpan(items, start, length)
    member _.Clear() : unit = count <- 0

    member _.Add(item: 'Item) : unit =
        if count = items.Length then
            Array.Resize(&items, 2 * count)

        items[count] <- item
        count <- count + 1
