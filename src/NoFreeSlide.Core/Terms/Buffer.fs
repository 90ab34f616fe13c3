namespace NoFreeSlide

open System
open System.Runtime.CompilerServices

/// A growing list that lends out slices. Terms whose stencils change keep them here, to reuse the memory.
[<Sealed>]
type internal Buffer<'Item>() =
    let mutable items: 'Item[] = Array.zeroCreate 16
    let mutable count = 0

    member _.Count: int = count

    member _.Item
        with get (index: int): 'Item = items[index]
        and set (index: int) (item: 'Item) = items[index] <- item

    member _.At(index: int) : byref<'Item> = &items[index]

    member _.Slice(start: int, length: int) : ReadOnlySpan<'Item> = ReadOnlySpan(items, start, length)
    member _.Clear() : unit = count <- 0

    member _.AddRange(range: ReadOnlySpan<'Item>) : unit =
        if count + range.Length > items.Length then
            Array.Resize(&items, 2 * (count + range.Length))

        range.CopyTo(items.AsSpan count)
        count <- count + range.Length

    member _.Add(item: 'Item) : unit =
        if count = items.Length then
            Array.Resize(&items, 2 * count)

        items[count] <- item
        count <- count + 1

/// A growing list of lists, stored end to end.
[<Sealed>]
type internal Lists<'Item>() =
    let starts = Buffer<int>()
    let items = Buffer<'Item>()

    member _.Count: int = starts.Count

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member _.List(index: int) : ReadOnlySpan<'Item> =
        let finish =
            if index + 1 < starts.Count then
                starts[index + 1]
            else
                items.Count

        items.Slice(starts[index], finish - starts[index])

    member this.Item
        with get (index: int): ReadOnlySpan<'Item> = this.List index

    /// The number of items in the lists before one.
    member _.Start(index: int) : int = starts[index]

    member _.Clear() : unit =
        starts.Clear()
        items.Clear()

    /// Starts a new list.
    member _.Open() : unit = starts.Add items.Count

    /// Adds to the last list, and returns the item's place in it.
    member _.Append(item: 'Item) : int =
        items.Add item
        items.Count - 1 - starts[starts.Count - 1]

    member _.Add(list: ReadOnlySpan<'Item>) : unit =
        starts.Add items.Count

        items.AddRange list
