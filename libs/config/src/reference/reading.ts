import type { Topic } from './topic.ts';

export const READING_TOPICS: Topic[] = [
  {
    title: 'Reading files',
    introduction: 'See [Reading PDFs and images](reading.md).',
    keys: {
      password: 'The password to try on each encrypted PDF. It is never stored, and never sent in an event.',
      text_encoding:
        'The [code page](text-input.md#encodings) of text files that are not Unicode, such as `gbk` or `windows-1251`.',
      pdf_engine: 'The library that reads PDFs. If it cannot read a file, pagelake tries the other one.',
      pdf_workers:
        'The most worker threads that read files. They start when they are needed. By default this is the number of cores, up to 8.',
      image_dpi: 'The resolution at which pages are rendered for OCR.',
      min_paragraph_length:
        'A paragraph with fewer characters gives no section. By default the limit is 10, but shorter text is kept if it has a digit or is the label of such text.',
      figures: 'Stores a row and a cropped image for each [figure](reading.md#figures).',
      unredacted_figures: 'Allows `figures` in a redacted lake, although the images cannot be redacted.',
    },
  },
  {
    title: 'Limits for one file',
    keys: {
      max_file_pages: 'A file with more pages fails.',
      max_render_megapixels: 'A page that would be larger than this is rendered at a lower resolution.',
      max_image_megapixels: 'A page that must be rendered fails if it contains a larger image.',
      max_inflated_mb:
        'A file fails if its attachments, or the parts of an Office file that pagelake reads, are larger than this when unpacked.',
      max_attachment_depth: 'An [attachment](formats.md#attachments) that is nested more deeply fails.',
      max_attachments:
        'A file with more attachments fails. For nested files, the numbers of attachments at all levels are multiplied.',
      page_timeout_seconds: 'How long it may take to open a file, or to read one page.',
      page_memory_mb:
        "The memory that one worker may use. The default is 1024. In a container with little memory, it is the container's memory ÷ (workers + 2), and at least 256.",
    },
  },
  {
    title: 'OCR',
    introduction: 'See [OCR](ocr.md) and [Models](models.md).',
    keys: {
      ocr: 'Which pages go to OCR. With `auto`, these are the pages without a usable text layer. `hard` adds the [pages whose layout is in doubt](hard-pages.md).',
      engine: 'The OCR engine.',
      local_engine:
        'The offline engine to use with `engine: claude`. It reads text in pictures and pages that Claude refuses, and it is the first step of the cascade.',
      cascade_confidence:
        'Turns the cascade on: the local engine reads each page first, and Claude reads only the pages with a lower confidence than this.',
      ocr_concurrency:
        'How many pages one process reads at the same time. By default this is 16 with Claude, and otherwise the number of cores.',
      cache: 'Takes the results of pages that were read before from the page cache. The flag turns this off.',
      lang: "Tesseract's language codes, joined by `+`, such as `eng+fra`.",
      tesseract_runtime:
        'Which Tesseract to use: the installed program (`native`) or tesseract.js (`wasm`). With `auto`, pagelake chooses.',
      tesseract_timeout_seconds: 'A page fails if Tesseract takes longer than this to read it.',
      paddle_model: 'The size of the PP-OCR model. `tiny` is faster, and `small` is more accurate.',
      paddle_timeout_seconds: 'A page fails if PP-OCR takes longer than this to read it.',
      model_location:
        'The folder for downloaded models. By default it is `pagelake/models` in `XDG_CACHE_HOME`, `LOCALAPPDATA` or `~/.cache`.',
    },
  },
  {
    title: 'Claude',
    introduction: 'See [Claude](claude.md). Keys and tokens are not settings: they come from variables.',
    keys: {
      claude_provider:
        'The service that runs Claude. By default it is `databricks` if the variable `CLAUDE_ENDPOINT_NAME` is set, and otherwise `anthropic`.',
      claude_workspace_id:
        'The workspace to use with an Anthropic key that belongs to no single workspace. By default it comes from `ANTHROPIC_WORKSPACE_ID`.',
      claude_inference_geo: "Where Anthropic runs the model, such as `us`. By default the workspace's choice applies.",
      claude_databricks_path:
        "The path of the Messages API in a Databricks workspace. By default it follows from the model's name.",
      claude_model: 'The model to call.',
      claude_prompt: 'A system prompt that replaces the built-in one for OCR.',
      claude_max_tokens:
        'The most tokens in a reply, including thinking. Unless you set it, a model that thinks gets 8,192 for its first call.',
      claude_temperature:
        'The sampling temperature. Only older models accept it. pagelake sends it with an earlier version of the API, because later versions refuse it.',
      claude_effort: 'How much the model may think. By default, pagelake asks for `low` from models that think.',
      claude_timeout_seconds:
        'A call times out when the service sends nothing for this long. Node itself waits no longer than 300 seconds.',
      image_max_edge_pixels:
        "Page images are scaled down until their longer side fits this, and until they fit the API's 5 MB (4 MB on Databricks). Current models accept up to 2576.",
      claude_requests_per_minute: 'A rate limit for calls, which are spaced evenly. By default there is none.',
      claude_tokens_per_minute: 'A rate limit for input and output tokens together. By default there is none.',
      max_cost:
        'The budget in US dollars. When it is reached, the work pauses, and you can resume it later. By default there is no limit.',
      claude_prices:
        'Adds or replaces prices, in US dollars for a million tokens, such as `{ my-model: { input: 2.2, output: 11 } }`.',
      claude_shared_limits:
        'A name for a set of limits. All processes with this name and the same `out` share `max_cost` and the two rate limits.',
      claude_batch: 'Sends pages through the Message Batches API. This costs half as much, and can take up to a day.',
      claude_batch_pages: 'About how many pages one process may have waiting for batches.',
      claude_batch_poll_seconds: 'How often a process asks whether its batches have ended.',
    },
  },
  {
    title: 'Chunks and processors',
    introduction: 'See [Search](search.md) and [Processors](processors.md).',
    keys: {
      chunks:
        "Writes chunks for retrieval to `pdf_chunks`. Give `true` for the defaults, or a map with any of three keys. `max_tokens` is the size of a chunk: 256 by default, at least 16, and not above the model's own limit. `overlap_tokens` is the most that a chunk repeats from the one before it under the same heading: by default an eighth of `max_tokens`, and at most half. `embedding_model` is a model's name on Hugging Face or a folder, and adds embeddings.",
      process_df: 'The processors to run. Those under `phase_1` get pages, and those under `phase_2` get sections.',
      processor_timeout_seconds: 'How long one processor may work on one document.',
      processor_workers:
        'How many threads run processors. Each has its own instances of them, and works on one document at a time.',
      allow_unredacted:
        'Lets a process write without the [redactors that the lake requires](personal-data.md#redaction). The lake then stops requiring them.',
    },
  },
];
