using System.Runtime.InteropServices;

namespace NoFreeSlide.Contact;

/// <summary>Sorts one carrier's points into groups that stand over the same faces. It reuses its memory.</summary>
internal sealed class PointGroups
{
    private readonly List<(List<(int, bool)> Faces, List<SurfacePoint> Points)> groups = [];
    private readonly List<(int, bool)> faces = [];

    public int Count { get; private set; }

    public void Clear() => Count = 0;

    public ReadOnlySpan<(int Slot, bool IsOwn)> Faces(int group) => CollectionsMarshal.AsSpan(groups[group].Faces);

    public ReadOnlySpan<SurfacePoint> Points(int group) => CollectionsMarshal.AsSpan(groups[group].Points);

    /// <summary>Starts the list of faces for the next point.</summary>
    public void Begin() => faces.Clear();

    public void AddFace(int slot, bool isOwn) => faces.Add((slot, isOwn));

    public void AddPoint(in SurfacePoint point)
    {
        // Points come row by row, so theirs is one of the last groups.
        var group = Count - 1;
        while (group >= 0 && !Faces(group).SequenceEqual(CollectionsMarshal.AsSpan(faces)))
        {
            group--;
        }

        if (group < 0)
        {
            if (Count == groups.Count)
            {
                groups.Add(([], []));
            }

            group = Count++;
            groups[group].Points.Clear();
            groups[group].Faces.Clear();
            groups[group].Faces.AddRange(CollectionsMarshal.AsSpan(faces));
        }

        groups[group].Points.Add(point);
    }
}
