namespace NoFreeSlide.Integration;

/// <summary>First order, and damps what a step cannot resolve.</summary>
internal sealed class BackwardEulerIntegrator : IIntegrator
{
    public double Predict(Vector3[] positions, Vector3[] velocities, double step, Vector3[] predicted)
    {
        for (var vertex = 0; vertex < positions.Length; vertex++)
        {
            predicted[vertex] = BackwardEuler.predict(positions[vertex], velocities[vertex], step);
        }

        return step;
    }

    public void Complete(int[] freeVertices, Vector3[] start, Vector3[] positions, double step, Vector3[] velocities)
    {
        foreach (var vertex in freeVertices)
        {
            velocities[vertex] = BackwardEuler.velocity(start[vertex], positions[vertex], step);
        }
    }
}
