using System.Net;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;

namespace Qcds.Lab.Service.Tests;

internal sealed record Answer(HttpStatusCode Status, string Text, HttpResponseMessage Response)
{
    public string Location => Response.Headers.Location!.OriginalString;

    public string JobId => Location.Split('/')[^1];
}

/// <summary>Asks for pages as a browser does, with its cookies, but follows no redirect.</summary>
internal sealed class Browser(TestLab lab) : IDisposable
{
    private readonly HttpClient _client = new(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false })
    {
        BaseAddress = new Uri(lab.Host.WebUrl!),
        Timeout = Expect.Patience,
        DefaultRequestHeaders = { { "Accept", "text/html" } },
    };

    public static string SmallDataset { get; } =
        DatasetFile.ToCsv(new Dataset(new PointSet("", [0, new(0, 3)]), [ClassLabel.A, ClassLabel.B]));

    public Task<Answer> GetAsync(string path, params (string Name, string Value)[] headers) =>
        SendAsync(new(HttpMethod.Get, path), headers);

    public Task<Answer> PostAsync(string path, HttpContent? content = null, params (string Name, string Value)[] headers) =>
        SendAsync(new(HttpMethod.Post, path) { Content = content }, headers);

    public Task<Answer> PostFormAsync(string path, params (string Name, string Value)[] fields) =>
        PostAsync(path, new FormUrlEncodedContent(fields.Select(field => KeyValuePair.Create(field.Name, field.Value))));

    public Task<Answer> SubmitRunAsync(
        string name = "", string shots = "32", string? dataset = null) => PostAsync("/runs", new MultipartFormDataContent
    {
        { new StringContent(CircuitFile.ToJson(Cat.OfDepth(2))), "circuit", "cat.json" },
        { new StringContent(dataset ?? SmallDataset), "dataset", "points.csv" },
        { new StringContent(shots), "shots" },
        { new StringContent(name), "name" },
    });

    public void Dispose() => _client.Dispose();

    private async Task<Answer> SendAsync(HttpRequestMessage request, (string Name, string Value)[] headers)
    {
        Array.ForEach(headers, header => request.Headers.Add(header.Name, header.Value));
        HttpResponseMessage response = await _client.SendAsync(request);
        return new Answer(response.StatusCode, await response.Content.ReadAsStringAsync(), response);
    }
}
