using System.Runtime.InteropServices;
using NoFreeSlide.Collision;
using NoFreeSlide.Foundation;
using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>
/// Where the faces of a surface are now. Many points stand over each, so its frame and bulges are kept until the
/// positions change. Threads may race to fill an entry, but then they write the same bits.
/// </summary>
internal sealed class FacePoses(PlacedBody body, int faceCount, BoundingVolumeHierarchy tree, double[] reaches)
{
    private readonly FaceFrame[] frames = new FaceFrame[faceCount];
    private readonly FaceFrame[] ofCores = new FaceFrame[body.IsVolume ? faceCount : 0];
    private readonly Vector3[] bulges = new Vector3[faceCount];
    private readonly (int Frame, int Core, int Bulge)[] versions = new (int, int, int)[faceCount];
    private readonly Vector3[] posed = new Vector3[body.VertexCount];
    private readonly Lock refitting = new();
    private int version = 1;
    private int fitted;

    /// <summary>Forgets what is kept, unless the body has not moved.</summary>
    public void MoveTo(Vector3[] positions)
    {
        var own = positions.AsSpan(body.FirstVertex, body.VertexCount);
        if (!MemoryMarshal.AsBytes(own).SequenceEqual(MemoryMarshal.AsBytes(posed.AsSpan())))
        {
            own.CopyTo(posed);
            version++;
        }
    }

    /// <summary>Replaces a list by the faces that reach into a box with their own margins.</summary>
    public void Find(in Box box, Vector3[] positions, List<int> found)
    {
        if (Volatile.Read(ref fitted) != version)
        {
            lock (refitting)
            {
                if (fitted != version)
                {
                    tree.Refit(positions, [], 0, reaches);
                    Volatile.Write(ref fitted, version);
                }
            }
        }

        tree.Find(box, found);
    }

    public ref readonly FaceFrame Frame(int face, Vector3[] positions)
    {
        if (Volatile.Read(ref versions[face].Frame) != version)
        {
            frames[face] = FaceFrameModule.ofCorners(body.Surface.Face(face), positions);
            Volatile.Write(ref versions[face].Frame, version);
        }

        return ref frames[face];
    }

    /// <summary>The same on the core of a volume, given the positions of the collision mesh.</summary>
    public ref readonly FaceFrame Core(int face, Vector3[] cores)
    {
        if (Volatile.Read(ref versions[face].Core) != version)
        {
            ofCores[face] = FaceFrameModule.ofCorners(body.Surface.Face(face), cores);
            Volatile.Write(ref versions[face].Core, version);
        }

        return ref ofCores[face];
    }

    /// <summary>The bulges of a face's element, as one contact uses it.</summary>
    public Vector3 Bulge(int face, in ElementUse used, Vector3[] positions)
    {
        if (used.Element.Bulges.Length == 0)
        {
            return default;
        }

        if (Volatile.Read(ref versions[face].Bulge) != version)
        {
            bulges[face] = Bulges.unlimited(used.Element, used.Element.Vertices, positions);
            Volatile.Write(ref versions[face].Bulge, version);
        }

        return Bulges.limited(used, bulges[face]);
    }
}
