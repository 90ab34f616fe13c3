namespace NoFreeSlide.Contact;

/// <summary>How many vertices are in contact, and the smallest gap among them; infinite if there are none.</summary>
internal readonly record struct ContactCount(int Vertices, double SmallestGap)
{
    public static ContactCount None => new(0, double.PositiveInfinity);
}
