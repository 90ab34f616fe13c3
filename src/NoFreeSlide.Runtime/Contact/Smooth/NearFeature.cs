namespace NoFreeSlide.Contact;

/// <summary>A vertex, crease or face of one body that may touch a sheet of another, or of itself.</summary>
internal readonly record struct NearFeature(int Source, int Target, Feature Feature, int Index)
{
    /// <summary>All four in one number, which sorts fast. A body's index takes 15 bits.</summary>
    public long Key => (long)Source << 48 | (long)Target << 33 | (long)Feature << 31 | (uint)Index;

    public static NearFeature Of(long key) =>
        new((int)(key >> 48), (int)(key >> 33 & 0x7FFF), (Feature)(key >> 31 & 3), (int)(key & int.MaxValue));
}
