using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Qcds.Lab.Core;

namespace Qcds.Lab.Service.Hosting;

/// <summary>
/// The ports. Without TLS, Kestrel cannot tell gRPC's HTTP/2 from a browser's HTTP/1.1 on one port, so a server has two.
/// A command's own host has one, on loopback, chosen by the system.
/// </summary>
internal sealed class Listeners(ServiceSettings settings, bool isServer)
{
    private readonly HttpsConnectionAdapterOptions? _tls = isServer && settings.CertificatePath is not null ? LoadTls(settings) : null;
    private ListenOptions? _grpc;
    private ListenOptions? _web;

    /// <summary>Known once the host has started.</summary>
    public string GrpcUrl => UrlOf(_grpc!);

    public string? WebUrl => _web is null ? null : UrlOf(_web);

    public void Configure(KestrelServerOptions kestrel)
    {
        kestrel.AddServerHeader = false;

        // Above gRPC's own limit, which then refuses first and says why.
        kestrel.Limits.MaxRequestBodySize = 16L * ServiceSettings.MaxMessageBytes;
        _grpc = Listen(kestrel, isServer ? settings.Listen : new IPEndPoint(IPAddress.Loopback, 0), HttpProtocols.Http2);
        _web = isServer ? Listen(kestrel, settings.WebListen ?? NextTo(settings.Listen), HttpProtocols.Http1) : null;
    }

    /// <summary>
    /// The following port if it is free, and otherwise any: the user did not ask for it, so it must not stop the service.
    /// </summary>
    private static IPEndPoint NextTo(IPEndPoint grpc)
    {
        try
        {
            IPEndPoint next = new(grpc.Address, grpc.Port is 0 or IPEndPoint.MaxPort ? 0 : grpc.Port + 1);
            using Socket probe = new(next.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            probe.Bind(next);
            return next;
        }
        catch (SocketException)
        {
            return new IPEndPoint(grpc.Address, 0);
        }
    }

    private static HttpsConnectionAdapterOptions LoadTls(ServiceSettings settings)
    {
        try
        {
            using X509Certificate2 pem = X509Certificate2.CreateFromPemFile(settings.CertificatePath!, settings.KeyPath);
            X509Certificate2Collection chain = [];
            chain.ImportFromPemFile(settings.CertificatePath!);

            // Windows cannot serve TLS with a key that came straight from PEM.
            return new HttpsConnectionAdapterOptions
            {
                ServerCertificate = X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), password: null),
                ServerCertificateChain = chain,
            };
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new BadInputException(
                ServiceSettings.CertificateKey, $"{settings.CertificatePath} and its key could not be read as PEM files. {error.Message}");
        }
    }

    private ListenOptions Listen(KestrelServerOptions kestrel, IPEndPoint address, HttpProtocols protocols)
    {
        ListenOptions? listener = null;
        kestrel.Listen(address, options => listener = options);
        listener!.Protocols = protocols;
        return _tls is null
            ? listener
            : listener.UseHttps(
                new HttpsConnectionAdapterOptions
                {
                    ServerCertificate = _tls.ServerCertificate,
                    ServerCertificateChain = _tls.ServerCertificateChain,
                });
    }

    private string UrlOf(ListenOptions listener)
    {
        IPEndPoint address = listener.IPEndPoint!;
        bool everywhere = address.Address.Equals(IPAddress.Any) || address.Address.Equals(IPAddress.IPv6Any);
        return $"{(_tls is null ? "http" : "https")}://{(everywhere ? $"{Environment.MachineName}:{address.Port}" : address)}";
    }
}
