namespace NoFreeSlide;

/// <summary>Reads Gmsh's MSH format, versions 2.2 and 4.1, as text.</summary>
internal sealed class GmshReader(Cursor cursor, MeshBuilder builder)
{
    private bool legacy;

    public void Read()
    {
        cursor.Expect("$MeshFormat");
        var version = cursor.Number("the format's version");
        legacy = version is >= 2 and < 3;
        if ((!legacy && version != 4.1) || cursor.Integer("the file type") != 0)
        {
            throw cursor.Error("Only text files of version 2.2 or 4.1 are read. Convert it: gmsh FILE -save -format msh41");
        }

        cursor.SkipPast("$EndMeshFormat");
        while (!cursor.AtEnd)
        {
            var section = cursor.Word("a section");
            if (section is not ("$Nodes" or "$Elements"))
            {
                cursor.SkipPast($"$End{section.TrimStart('$')}");
                continue;
            }

            ReadBlocks(section == "$Nodes" ? ReadNodes : ReadElements);
            cursor.Expect($"$End{section[1..]}");
        }
    }

    /// <summary>Version 4 groups nodes and elements in blocks; version 2 has one block without a header.</summary>
    private void ReadBlocks(Action<(long Dimension, long Kind, int Count)> read)
    {
        if (legacy)
        {
            read((0, 0, cursor.Count("the number of entries")));
            return;
        }

        var blocks = cursor.Count("the number of blocks");
        cursor.SkipLine();
        for (var block = 0; block < blocks; block++)
        {
            var dimension = cursor.Integer("a block's dimension");
            cursor.Integer("a block's entity");
            read((dimension, cursor.Integer("a block's kind"), cursor.Count("a block's size")));
        }
    }

    private void ReadNodes((long Dimension, long Kind, int Count) block)
    {
        long[] numbers = legacy ? [] : [.. Enumerable.Range(0, block.Count).Select(_ => cursor.Integer("a node number"))];
        for (var node = 0; node < block.Count; node++)
        {
            builder.AddVertex(legacy ? cursor.Integer("a node number") : numbers[node], cursor.Point());
            cursor.SkipLine();
        }
    }

    private void ReadElements((long Dimension, long Kind, int Count) block)
    {
        Span<long> nodes = stackalloc long[4];
        for (var element = 0; element < block.Count; element++)
        {
            var number = cursor.Integer("an element number");
            var type = legacy ? cursor.Integer("an element type") : block.Kind;
            for (var tags = legacy ? cursor.Count("the number of tags") : 0; tags > 0; tags--)
            {
                cursor.Integer("a tag");
            }

            var corners = type switch
            {
                15 => 1,
                1 => 2,
                2 => 3,
                4 => 4,
                _ => throw cursor.Error($"Element {number} is of type {type}. Mesh with linear triangles or tetrahedra."),
            };
            for (var corner = 0; corner < corners; corner++)
            {
                nodes[corner] = cursor.Integer("a node number");
            }

            builder.AddCell(number, nodes[..corners]);
        }
    }
}
