# A language-model API in three shapes: OpenAI's chat and Responses, and Anthropic's messages. A call is priced by the
# tokens that its answer reports, and costs the same streamed or not. docs/catalog.md describes every field.
#
# In text, a token is at least one byte, so the body's length bounds the input. Images, files, stored input and tools
# that your API runs add tokens beyond the body. With those, the bound is the models' context, 128,000 tokens here.
format: 1
currency: usd

pools:
  api: { name: API credits, decimals: 6 } # A credit is worth about a cent.

signup_plan: free

responses:
  errors: openai # Refusals that OpenAI's client understands. The messages operation has Anthropic's.

top_ups: { blocks: [500, 1000, 5000] }

plans:
  free:
    name: Free
    description: For trying the models
    price: "0"
    allowance: { api: 100 }
    rate_limits: { minute: 20 }
  build:
    name: Build
    description: For a first product
    price: "15.00"
    allowance: { api: 1500 }
    top_up_rate: { api: "0.012" }
    rate_limits: { minute: 60 }
    concurrency: 10
  scale:
    name: Scale
    description: For products in production
    price: "45.00"
    allowance: { api: 5000 }
    top_up_rate: { api: "0.01" }
    rate_limits: { minute: 120 }
    concurrency: 100
    features: [Email support]
  # No price: only admins assign it.
  enterprise:
    name: Enterprise
    allowance: { api: 100000 }
    contact: "mailto:sales@example.com"

operations:
  chat:
    name: Chat
    description: A chat's next message, in OpenAI's shape.
    routes: [POST /v1/chat/completions]
    inputs:
      model: { type: string, label: Model }
      max_tokens:
        { type: int, default: 4096, min: 1, from: [max_tokens, max_completion_tokens], label: Most output tokens }
      n: { type: int, default: 1, min: 1, max: 128, label: Answers }
      length: { type: bytes, example: 8000, label: Request bytes }
      media:
        type: count
        from: messages
        where: { type: [image_url, file] }
        nested: true
        default: 0
        label: Images and files
    outputs:
      input:
        value: usage.prompt_tokens
        minus: cached # prompt_tokens includes the cached ones.
        at_most: "media > 0 ? 128000 : length"
        partial: length / 4
        label: Input tokens
      cached:
        value: usage.prompt_tokens_details.cached_tokens
        default: 0
        at_most: "media > 0 ? 128000 : length"
        label: Cached tokens
      # Each of the n answers may be max_tokens long.
      output: { value: usage.completion_tokens, at_most: n * max_tokens, partial: events, label: Output tokens }
    price:
      rates:
        by: model
        per: 1000000
        values:
          small: { input: "50", cached: "5", output: "200" }
          large: { input: "500", cached: "50", output: "2500" }
    examples:
      - name: A short question
        inputs: { model: small, length: 800 }
        outputs: { input: 200, output: 100 }
        credits: 0.03
      - name: A long chat, mostly cached
        inputs: { model: large, length: 40000 }
        outputs: { input: 10000, cached: 8000, output: 1000 }
        credits: 3.9

  responses:
    name: Responses
    description: A model's response, in the shape of OpenAI's Responses API.
    routes: [POST /v1/responses]
    # A background call is answered before its tokens are known, so it is not sold.
    when: { background: { present: false } }
    inputs:
      model: { type: string, label: Model }
      max_output_tokens: { type: int, default: 4096, min: 1, label: Most output tokens }
      length: { type: bytes, example: 8000, label: Request bytes }
      previous_response_id: { type: present, label: Earlier response }
      conversation: { type: present, label: Conversation }
      prompt: { type: present, label: Stored prompt }
      media:
        type: count
        from: input
        where: [{ type: [input_image, input_file, computer_screenshot] }, { id: { present: true } }]
        nested: true
        default: 0
        label: Images, files and stored items
      hosted:
        { type: count, from: tools, where: { type: { not: [function, custom] } }, default: 0, label: Hosted tools }
    # A stream has its usage in its last event, under response.
    outputs:
      input:
        value: [usage.input_tokens, response.usage.input_tokens]
        minus: cached
        at_most: "media + hosted > 0 || previous_response_id || conversation || prompt ? 128000 : length"
        partial: length / 4
        label: Input tokens
      cached:
        value: [usage.input_tokens_details.cached_tokens, response.usage.input_tokens_details.cached_tokens]
        default: 0
        at_most: "media + hosted > 0 || previous_response_id || conversation || prompt ? 128000 : length"
        label: Cached tokens
      output:
        value: [usage.output_tokens, response.usage.output_tokens]
        at_most: max_output_tokens
        partial: events
        label: Output tokens
    price:
      rates:
        by: model
        per: 1000000
        values:
          small: { input: "50", cached: "5", output: "200" }
          large: { input: "500", cached: "50", output: "2500" }
    examples:
      - name: A follow-up to an earlier response
        inputs: { model: large, length: 200, previous_response_id: true }
        outputs: { input: 6000, cached: 5000, output: 400 }
        credits: 1.75

  messages:
    name: Messages
    description: A chat's next message, in Anthropic's shape.
    routes: [POST /v1/messages]
    errors: anthropic
    inputs:
      model: { type: string, label: Model }
      max_tokens: { type: int, example: 1024, label: Most output tokens }
      length: { type: bytes, example: 8000, label: Request bytes }
      media:
        type: count
        from: messages
        where: { type: [image, document, container_upload] }
        nested: true
        default: 0
        label: Images and files
      hosted: { type: count, from: tools, where: { type: { not: [custom] } }, default: 0, label: Hosted tools }
    # input_tokens leaves out the cache's reads and writes, so nothing is taken away. A stream reports its usage in
    # message_start, and again in each message_delta: those counts are totals so far, and a null changes nothing.
    outputs:
      input:
        value: [usage.input_tokens, message.usage.input_tokens]
        # The 1000 is room for the text that describes tools to the model.
        at_most: "media + hosted > 0 ? 128000 : length + 1000"
        partial: length / 4
        label: Input tokens
      cached:
        value: [usage.cache_read_input_tokens, message.usage.cache_read_input_tokens]
        default: 0
        at_most: "media + hosted > 0 ? 128000 : length + 1000"
        label: Cached tokens
      written:
        value: [usage.cache_creation_input_tokens, message.usage.cache_creation_input_tokens]
        default: 0
        at_most: "media + hosted > 0 ? 128000 : length + 1000"
        label: Newly cached tokens
      output:
        value: [usage.output_tokens, message.usage.output_tokens]
        at_most: max_tokens
        partial: events
        label: Output tokens
    price:
      rates:
        by: model
        per: 1000000
        values:
          small: { input: "50", cached: "5", written: "62.5", output: "200" }
          large: { input: "500", cached: "50", written: "625", output: "2500" }
    examples:
      - name: Caching a document
        inputs: { model: large, max_tokens: 1024, length: 40000 }
        outputs: { input: 100, written: 8000, output: 500 }
        credits: 6.3
      - name: Asking about it again
        inputs: { model: large, max_tokens: 1024, length: 40000 }
        outputs: { input: 100, cached: 8000, output: 500 }
        credits: 1.7

# Typical months, which the credits guide adds up.
scenarios:
  - name: A support assistant
    calls:
      - operation: chat
        inputs: { model: small, length: 12000 }
        outputs: { input: 3000, cached: 2000, output: 300 }
        count: 10000
  - name: Questions about documents
    calls:
      - operation: messages
        inputs: { model: large, max_tokens: 1024, length: 40000 }
        outputs: { input: 100, cached: 8000, output: 500 }
        count: 2500
