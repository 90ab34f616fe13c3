namespace NoFreeSlide.Sensitivity;

/// <summary>What a parameter varies, in the order in which they are applied.</summary>
internal enum ParameterKind
{
    Turn,
    Shift,
    Load,
    LogYoung,
    Poisson,
}
