namespace NoFreeSlide.Scenes;

internal static class Expressions
{
    /// <summary>Makes something of an expression, and blames a mistake in it on a key of the scene.</summary>
    public static TResult At<TResult>(string key, Func<TResult> make)
    {
        try
        {
            return make();
        }
        catch (ExpressionException mistake)
        {
            throw new InputException(key, mistake.Message);
        }
    }
}
