namespace NoFreeSlide.Contact;

/// <summary>What a contact model may ask of the energy that it is part of.</summary>
internal interface IForces
{
    /// <summary>Every term, the model's own included.</summary>
    IReadOnlyList<EnergyTerm> Terms { get; }

    /// <summary>The gradient of some terms, a row for every vertex. It is valid until the next call.</summary>
    Vector3[] Gradient(IReadOnlyList<EnergyTerm> terms, Vector3[] positions);
}
