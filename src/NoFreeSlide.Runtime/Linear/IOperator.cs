namespace NoFreeSlide.Linear;

/// <summary>A symmetric matrix that is known only by its products.</summary>
internal interface IOperator
{
    void AddProduct(Vector3[] vector, Vector3[] product);
}
